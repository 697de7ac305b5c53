"""LaTeX. Any document may define commands, so an unknown one is a symbol, and its arguments are prose only if they
read like it.

A tree parser would lose the rest of a file at one unbalanced definition, or at a `%` in an address; this reader
just walks on.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property

from spellchan.documents.constraints import DeclaredEncoding, InheritedEncoding, LineStarts
from spellchan.documents.encoding.declarations import declared_in_latex
from spellchan.documents.escaping import Escaping
from spellchan.documents.formats import latex_names as names
from spellchan.documents.markup.formulas import has_words
from spellchan.documents.markup.prose import Lookahead, ProseBuilder
from spellchan.documents.passages import Format, Passage

# Each alternative opens with one plain sign, which lets a search skip ahead.
_TOKEN = re.compile(r"""\\(?:(?P<name>[A-Za-z@]++)\*?|(?s:.))|%[^\r\n]*+|\$\$?|\{|\}|~|&|\"""")
# A sign in a comment or in verbatim text counts for nothing. The `%` of an address opens no comment.
_GROUPING = re.compile(
    r"\\(?:[Vv]erb\*?|lstinline)([^\w\s{\[]).{0,200}?\1|\\[\s\S]|\{|\}|\[|\]|\n[ \t]*+(?=\r?\n)"
    r"|%(?:(?<!\S%)|(?![0-9A-Fa-f]{2}))[^\r\n]*+"
)
_WORDS = re.compile(r"[^\W\d_]{2}(?<![^\W\d_]{3})[^\W\d_]*+(?:,?\s++[^\W\d_]++){3}")
# What TeX passes over before an argument: blanks, comments, and line ends that make no empty line.
_BLANKS = re.compile(r"[ \t]*+(?:(?:%[^\r\n]*+)?(?>\r\n?|\n)[ \t]*+(?![\r\n]))*+")
_DECLARATION = re.compile(r"\{\s*+\\([A-Za-z]++)(?!\{)")
_MATH_ENDS = {"$$": r"\$\$", "\\(": r"\\\)", "\\[": r"\\\]"}
_INLINE_MATH = re.compile(
    r"(?:[^$\\{}%\n]++|\\.|%[^\r\n]*+|\n(?!\s*\n)|\{(?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+\}|[{}])*+\$", re.S
)
_FI = r"\\(?:fi|else)\b"
_EMPTY_LINE = r"\n[ \t]*+\r?\n"
_LINE_END = re.compile(r"(?>\r\n?|\n)(?![ \t]*[\r\n])")
_DEFINED = re.compile(r"\s*+\\[A-Za-z@]++(?:\s?#\d[^{}#\r\n]{0,20}+)*+")
_END = re.compile(r"\\end\s*+\{([^{}]{1,50}+)\}")
_END_OR_COMMAND = re.compile(rf"{_END.pattern}|\\[A-Za-z]++")
_FILE_NAME = re.compile(r"\s++[^\s{}\\%]++")
# A document's own names for maths and verbatim text: \be and \ee, or an environment.
_ALIAS = re.compile(r"\\(?:(?:re)?newcommand\*?|def)\s*+\{?\\(\w++)\}?\s*+\{\s*+\\(begin|end)\{([\w*]++)\}\s*+\}")
_ENVIRONMENT = re.compile(
    r"\\(?:lstnewenvironment|DefineVerbatimEnvironment|newtcblisting|excludecomment)\s*+\{(\w++)\}"
    r"|\\newenvironment\s*+\{(\w++)\}(?:\[[^\[\]]*+\])*+\s*+\{[\s%]*+\\(?:begin\{(\w++)\*?\}|\[|(equation|align|verbatim))"
)
# babel's shorthands, which German has most of: for a letter, and for a hyphen or a break within a word.
_HAS_SHORTHANDS = re.compile(r"""\\(?:use|doc|sel|set|beg)[^\r\n]{0,80}?(?:german|austrian)|"(?<=\w")[aous]|"`""")
_SHORTHAND = re.compile(
    r""""(?:(?P<letter>(?<=\w")(?:[A-Za-z=~/]|"(?=\w))|[AOUaou])|(?<=\w")[-|](?=\w)|(?P<quote>[`'<>]))"""
)
_CLOSING_QUOTE = re.compile(r'[^"]{1,300}+"(?!\w)')
_LONGEST_MATH = 5000
_ESCAPING = Escaping(None, str, lambda text: None if re.search(r"[\\{}$%&#_^~‘]", text) else text)


class Latex(Format):
    name = "LaTeX"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose = _LatexParser(block).read()
        prose.constrain(LineStarts(block, 0, len(block)))
        if block.isascii() and (encoding := self.declared_encoding(block)):
            prose.constrain(DeclaredEncoding(block, 0, len(block), encoding))
        elif block.isascii() and "\\documentclass" not in block:
            prose.constrain(InheritedEncoding(block, 0, len(block)))
        yield prose.finished(is_code_marked=True)

    def declared_encoding(self, text: str) -> str | None:
        return declared_in_latex(text)


class _LatexParser:
    def __init__(self, source: str) -> None:
        self.source, self.prose = source, ProseBuilder(source, _ESCAPING)
        self.group_ends = _group_ends(source)
        self.apart_until: set[int] = set()  # the ends of arguments that are paragraphs of their own
        # The languages to go back to: by the end of each group, and for each environment that is open.
        self.outer_languages: dict[int, str] = {}
        self.environments: list[str] = []
        self.find = Lookahead(source).find
        self.has_shorthands = '"' in source and bool(_HAS_SHORTHANDS.search(source))
        self.aliases = {name: (verb, kind) for name, verb, kind in _ALIAS.findall(source) if _is_opaque(kind)}
        self.own_environments = {
            code or name for code, name, kind, _ in _ENVIRONMENT.findall(source) if not kind or _is_opaque(kind)
        }

    def read(self) -> ProseBuilder:
        done = 0
        while token := _TOKEN.search(self.source, done):
            self.prose.text(done, token.start())
            is_in_word = token.start() > done and self.source[token.start() - 1].isalpha()
            if token[0] == "{" and is_in_word and self.source[token.end() : token.end() + 1].isalpha():
                self.prose.symbol(*token.span())  # one word or two: there is no telling
            done = self._add_command(token) if token["name"] else self._add_sign(token)
        self.prose.text(done, len(self.source))
        return self.prose

    def _add_sign(self, token: re.Match[str]) -> int:
        """This and the like return where reading goes on."""
        prose, sign, (start, end) = self.prose, token[0], token.span()
        if sign == "$" or sign in _MATH_ENDS:
            end = self._math_end(sign, end)
            prose.symbol(start, end)
        elif sign == '"':
            return self._add_shorthand(start)
        elif sign[0] == "%":  # it takes its line's end with it
            prose.gap()
            return found.end() if (found := _LINE_END.match(self.source, end)) else end
        elif sign == "{":
            self.outer_languages.setdefault(self.group_ends.get(start, -1), prose.language)
        elif sign in "}&":
            prose.language = self.outer_languages.pop(end, prose.language)
            if sign == "&" or end in self.apart_until:
                prose.end_paragraph()
        elif sign[0] == "\\" and sign[1] in "%&$#_'`^\"~=.":  # a sign or an accent; a word with one is not judged
            prose.symbol(start, end)
        elif sign not in ("\\-", "\\/"):
            prose.gap()
            return self._after_options(end) if sign == "\\\\" else end
        return end

    def _math_end(self, sign: str, start: int) -> int:
        """One that is left open takes no paragraph of prose with it."""
        if sign == "$":
            closer = _INLINE_MATH.match(self.source, start, start + _LONGEST_MATH)
        elif (closer := self.find(_MATH_ENDS[sign], start)) and (empty := self.find(_EMPTY_LINE, start)):
            following = self.source[empty.end() : min(closer.start(), empty.end() + 100)]
            closer = None if has_words(following) and "\\text" not in following else closer
        return closer.end() if closer else start

    def _add_shorthand(self, start: int) -> int:
        """A word with a letter in shorthand is not judged. Without babel, the sign is a quotation mark."""
        found = _SHORTHAND.match(self.source, start)
        is_in_word = found and self.source[start - 1 : start].isalpha() and not found["quote"]
        is_quotation = _CLOSING_QUOTE.match(self.source, start + 1)
        if not found or not (is_in_word or self.has_shorthands or not is_quotation):
            self.prose.text(start, start + 1)
            return start + 1
        if found["quote"]:
            self.prose.gap()
        elif found["letter"]:
            self.prose.symbol(*found.span())
        return found.end()

    def _add_command(self, token: re.Match[str]) -> int:
        prose, name, (start, end) = self.prose, token["name"], token.span()
        if name in ("begin", "end"):
            return self._add_environment(name == "begin", start, self._after_blanks(end))
        if name in ("begingroup", "endgroup", "bgroup", "egroup"):
            self._open_or_close(name[0] == "b")
        if (
            name in self.aliases
            and self.aliases[name][0] == "begin"
            and (closer := self._closer(self.aliases[name][1], end))
        ):
            prose.symbol(start, closer.end())
            return closer.end()
        if name == "iffalse" and self.source[start - 1 : start] in "\r\n" and (closer := self.find(_FI, end)):
            return closer.end()  # a comment of many lines
        if names.STYLE.fullmatch(name):
            return end
        if names.CODE.fullmatch(name):
            return self._add_code(name, end)
        if name == "selectlanguage":
            prose.language = self._language(self._first_argument(end))
        elif name.startswith("text") and name[4:] in names.LANGUAGES:
            return self._in_language(names.LANGUAGES[name[4:]], self._first_argument(end))
        elif names.KEY_THEN_PROSE.fullmatch(name):
            key = self._first_argument(end)
            end = self.group_ends.get(key, key)
            return self._in_language(self._language(key), self._after_blanks(end)) if "lang" in name else end
        elif names.UNSEEN.fullmatch(name):
            return self._after_unseen(name, end)
        elif names.APART.fullmatch(name):
            prose.end_paragraph()
            end = self._after_options(end) if name in ("item", "par") else self._first_argument(end)
            self.apart_until.add(self.group_ends.get(end, -1))
            return end
        is_keyed = name == "selectlanguage" or names.KEYS.fullmatch(name)
        end = self._after_arguments(end, names.arity(name) if is_keyed else 0, until_prose=not is_keyed)
        prose.symbol(start, end)
        prose.gap(" " * (end in self.group_ends))
        return end

    def _after_unseen(self, name: str, end: int) -> int:
        if name in ("input", "include") and (bare := _FILE_NAME.match(self.source, end)):
            return bare.end()
        arity = names.arity(name)
        if ("def" in name or arity > 1) and (defined := _DEFINED.match(self.source, end)):
            return self._after_arguments(defined.end(), max(arity - 1, 1))
        return self._after_arguments(end, arity)

    def _add_environment(self, opens: bool, start: int, end: int) -> int:
        prose, name_end = self.prose, self.group_ends.get(end, end)
        name = self.source[end + 1 : min(name_end - 1, end + 50)]
        kind = name.removesuffix("*")
        if opens and (_is_opaque(kind) or kind in self.own_environments) and (closer := self._closer(name, name_end)):
            if names.NOT_PROSE.fullmatch(kind):
                prose.symbol(start, closer.end())
            else:
                prose.code_block(name_end, closer.start())
            return closer.end()
        prose.end_paragraph()
        self._open_or_close(opens)
        if not opens:
            return name_end
        if kind in ("otherlanguage", "lang"):
            prose.language = self._language(self._first_argument(name_end))
        else:
            prose.language = names.LANGUAGES.get(kind, prose.language)
        return self._after_arguments(name_end, 0, until_prose=True)

    def _closer(self, name: str, start: int) -> re.Match[str] | None:
        """The first \\end of an environment, or of a command that stands for that."""
        closers = self._closers.get(name, [])
        index = bisect_left(closers, start, key=re.Match.start)
        return closers[index] if index < len(closers) else None

    @cached_property
    def _closers(self) -> dict[str, list[re.Match[str]]]:
        closers: dict[str, list[re.Match[str]]] = {}
        for found in (_END_OR_COMMAND if self.aliases else _END).finditer(self.source):
            verb, name = ("end", found[1]) if found[1] else self.aliases.get(found[0][1:], ("", ""))
            if verb == "end":
                closers.setdefault(name, []).append(found)
        return closers

    def _open_or_close(self, opens: bool) -> None:
        if opens:
            self.environments.append(self.prose.language)
        elif self.environments:
            self.prose.language = self.environments.pop()

    def _in_language(self, language: str, group: int) -> int:
        if group in self.group_ends:
            self.outer_languages[self.group_ends[group]], self.prose.language = self.prose.language, language
        return group

    def _add_code(self, name: str, start: int) -> int:
        start = start if "erb" in name else self._first_argument(start)
        start = self._after_blanks(self.group_ends.get(start, start)) if name.startswith("mint") else start
        delimiter = self.source[start : start + 1]
        closer = "}" if delimiter == "{" else delimiter
        end = self.group_ends.get(start, 0) if delimiter == "{" else 0
        if not end or self.source.find("%", start, min(end, start + 500)) >= 0:  # which opens no comment here
            end = self.source.find(closer, start + 1, start + 500) + 1
        if end <= start or delimiter.isspace() or delimiter.isalnum():
            return start
        self.prose.code(start + 1, end - 1)
        return end

    def _after_blanks(self, place: int) -> int:
        """If an argument comes after them."""
        found = _BLANKS.match(self.source, place, place + 1000)
        return found.end() if found and self.source.startswith(("{", "["), found.end()) else place

    def _after_options(self, place: int) -> int:
        while self.source.startswith("[", place) and place in self.group_ends:
            place = self.group_ends[place]
        return place

    def _first_argument(self, place: int) -> int:
        """Where the first one in braces starts."""
        while (following := self._after_options(self._after_blanks(place))) > place:
            place = following
        return place

    def _after_arguments(self, place: int, needed: int, until_prose: bool = False) -> int:
        """Beyond those that are `needed`, a group after blanks may be no argument, but text in another style."""
        while end := self.group_ends.get(start := self._after_blanks(place)):
            head = self.source[start : min(end, start + 300)]
            is_doubtful = start > place and needed <= 0
            if is_doubtful and not self._may_be_argument(start, end):
                break
            if (until_prose or is_doubtful) and _WORDS.search(head) and "=" not in re.sub(r"\$[^$]*\$", "", head):
                break
            place, needed = end, needed - (head[0] == "{")
        return place

    def _may_be_argument(self, start: int, end: int) -> bool:
        if self.source[start] == "[":
            options = self.source[start : min(end, start + 40)]
            return self.source.startswith("{", self._after_blanks(end)) or "=" in options or " " not in options
        declaration = _DECLARATION.match(self.source, start)
        return not (declaration and names.STYLE.fullmatch(declaration[1]))

    def _language(self, group: int) -> str:
        name = self.source[group + 1 : min(self.group_ends.get(group, group) - 1, group + 50)].strip()
        return names.LANGUAGES.get(name, name)


def _is_opaque(environment: str) -> bool:
    kind = environment.removesuffix("*")
    return bool(names.NOT_PROSE.fullmatch(kind) or names.VERBATIM.fullmatch(kind))


def _group_ends(source: str) -> dict[int, int]:
    """Where each `{` and `[` that is closed ends. Brackets, unlike braces, also stand alone, as in [0, 1)."""
    ends: dict[int, int] = {}
    opened: list[int] = []
    for found in _GROUPING.finditer(source):
        sign = found[0][0]
        if sign in "{[":
            opened.append(found.start())
            continue
        while sign in "}\n" and opened and source[opened[-1]] == "[":
            opened.pop()
        if opened and source[opened[-1]] + sign in ("{}", "[]"):
            ends[opened.pop()] = found.end()
    return ends
