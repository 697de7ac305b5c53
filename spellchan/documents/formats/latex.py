"""LaTeX, read token by token.

Any document may define commands, so an unknown command is a symbol, and its arguments are prose only if they read like
prose. A tree parser would lose the rest of a file at one unbalanced definition, or at a `%` in a URL; this one goes on.
"""

import re
from collections.abc import Iterator

from spellchan.documents.constraints import DeclaredEncoding, InheritedEncoding, LineStarts
from spellchan.documents.encoding.declarations import declared_in_latex
from spellchan.documents.escaping import Escaping
from spellchan.documents.formats import latex_names as names
from spellchan.documents.formats.latex_environments import Environments
from spellchan.documents.formats.latex_groups import Groups
from spellchan.documents.markup.formulas import has_words
from spellchan.documents.markup.prose import Lookahead, ProseBuilder
from spellchan.documents.passages import Format, Passage

# Each alternative starts with a literal character, which makes the search fast.
_TOKEN = re.compile(r"""\\(?:(?P<name>[A-Za-z@]++)\*?|(?s:.))|%[^\r\n]*+|\$\$?|\{|\}|~|&|\"""")
_MATH_ENDS = {"$$": r"\$\$", "\\(": r"\\\)", "\\[": r"\\\]"}
_INLINE_MATH = re.compile(
    r"(?:[^$\\{}%\n]++|\\.|%[^\r\n]*+|\n(?!\s*\n)|\{(?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+\}|[{}])*+\$", re.S
)
_FI = r"\\(?:fi|else)\b"
_EMPTY_LINE = r"\n[ \t]*+\r?\n"
_LINE_END = re.compile(r"(?>\r\n?|\n)(?![ \t]*[\r\n])")
_DEFINED = re.compile(r"\s*+\\[A-Za-z@]++(?:\s?#\d[^{}#\r\n]{0,20}+)*+")
_FILE_NAME = re.compile(r"\s++[^\s{}\\%]++")
# babel's shorthands, which German has most of: for a letter, and for a hyphen or a break within a word.
_HAS_SHORTHANDS = re.compile(r"""\\(?:use|doc|sel|set|beg)[^\r\n]{0,80}?(?:german|austrian)|"(?<=\w")[aous]|"`""")
_SHORTHAND = re.compile(
    r""""(?:(?P<letter>(?<=\w")(?:[A-Za-z=~/]|"(?=\w))|[AOUaou])|(?<=\w")[-|](?=\w)|(?P<quote>[`'<>]))"""
)
_CLOSING_QUOTE = re.compile(r'[^"]{1,300}+"(?!\w)')
_CAPTION = re.compile(
    r"(?<![\w-])(?:caption|title)\s*+=\s*+(?:(?P<brace>\{)(?![^{}]*+\\(?:lst|begin))|(?P<bare>[^,\]{}\\]++))"
)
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
    """Each `_add` method returns the offset at which reading goes on."""

    def __init__(self, source: str) -> None:
        self.source, self.prose = source, ProseBuilder(source, _ESCAPING)
        self.groups, self.environments = Groups(source), Environments(source)
        self.paragraph_ends: set[int] = set()  # the ends of arguments that are paragraphs of their own
        # The language to restore at the end of each group, by its offset, and at the end of each open environment.
        self.outer_languages: dict[int, str] = {}
        self.language_stack: list[str] = []
        self.find = Lookahead(source).find
        self.has_shorthands = '"' in source and bool(_HAS_SHORTHANDS.search(source))

    def read(self) -> ProseBuilder:
        self._read_span(0, len(self.source))
        return self.prose

    def _read_span(self, done: int, end: int) -> None:
        while token := _TOKEN.search(self.source, done, end):
            self.prose.text(done, token.start())
            is_in_word = token.start() > done and self.source[token.start() - 1].isalpha()
            if token[0] == "{" and is_in_word and self.source[token.end() : token.end() + 1].isalpha():
                self.prose.symbol(*token.span())  # it may be one word or two, so protect both sides
            done = self._add_command(token) if token["name"] else self._add_special(token)
        self.prose.text(done, end)

    def _add_special(self, token: re.Match[str]) -> int:
        """Any token but a named command: maths, a comment, a brace or an escaped character."""
        prose, text, (start, end) = self.prose, token[0], token.span()
        if text == "$" or text in _MATH_ENDS:
            end = self._math_end(text, end)
            prose.symbol(start, end)
        elif text == '"':
            return self._add_shorthand(start)
        elif text[0] == "%":  # a comment includes its line end
            prose.gap()
            return found.end() if (found := _LINE_END.match(self.source, end)) else end
        elif text == "{":
            self.outer_languages.setdefault(self.groups.ends.get(start, -1), prose.language)
        elif text in "}&":
            prose.language = self.outer_languages.pop(end, prose.language)
            if text == "&" or end in self.paragraph_ends:
                prose.end_paragraph()
        elif text[0] == "\\" and text[1] in "%&$#_'`^\"~=.":  # an escape or an accent, whose word is protected
            prose.symbol(start, end)
        elif text not in ("\\-", "\\/"):
            prose.gap()
            return self.groups.after_options(end) if text == "\\\\" else end
        return end

    def _math_end(self, text: str, start: int) -> int:
        """Where the maths ends, or `start` if it is never closed, so that it swallows no prose."""
        if text == "$":
            closer = _INLINE_MATH.match(self.source, start, start + _LONGEST_MATH)
        elif (closer := self.find(_MATH_ENDS[text], start)) and (empty := self.find(_EMPTY_LINE, start)):
            following = self.source[empty.end() : min(closer.start(), empty.end() + 100)]
            closer = None if has_words(following) and "\\text" not in following else closer
        return closer.end() if closer else start

    def _add_shorthand(self, start: int) -> int:
        """Protect a word with a letter in babel's shorthand, such as "a for ä. Otherwise `"` is a quotation mark."""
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
            return self._add_environment(name == "begin", start, self.groups.after_blanks(end))
        if name in ("begingroup", "endgroup", "bgroup", "egroup"):
            self._enter_or_leave_scope(name[0] == "b")
        if closer := self.environments.closer_of_alias(name, end):
            prose.symbol(start, closer.end())
            return closer.end()
        if name == "iffalse" and self.source[start - 1 : start] in "\r\n" and (closer := self.find(_FI, end)):
            return closer.end()  # a comment of many lines
        if names.STYLE.fullmatch(name):
            return end
        if names.CODE.fullmatch(name):
            return self._add_code(name, end)
        if name == "selectlanguage":
            prose.language = self._language(self.groups.first_argument(end))
        elif name.startswith("text") and name[4:] in names.LANGUAGES:
            return self._in_language(names.LANGUAGES[name[4:]], self.groups.first_argument(end))
        elif names.KEY_THEN_PROSE.fullmatch(name):
            key = self.groups.first_argument(end)
            end = self.groups.ends.get(key, key)
            return self._in_language(self._language(key), self.groups.after_blanks(end)) if "lang" in name else end
        elif names.INVISIBLE.fullmatch(name):
            if name == "lstinputlisting":
                self._add_listing_caption(end)
            return self._after_invisible(name, end)
        elif names.OWN_PARAGRAPH.fullmatch(name):
            prose.end_paragraph()
            end = self.groups.after_options(end) if name in ("item", "par") else self.groups.first_argument(end)
            self.paragraph_ends.add(self.groups.ends.get(end, -1))
            return end
        is_keyed = name == "selectlanguage" or names.KEY_ARGUMENT.fullmatch(name)
        end = self.groups.after_arguments(end, names.arity(name) if is_keyed else 0, until_prose=not is_keyed)
        prose.symbol(start, end)
        prose.gap(" " * (end in self.groups.ends))
        return end

    def _after_invisible(self, name: str, end: int) -> int:
        if name in ("input", "include") and (bare := _FILE_NAME.match(self.source, end)):
            return bare.end()
        arity = names.arity(name)
        if ("def" in name or arity > 1) and (defined := _DEFINED.match(self.source, end)):
            return self.groups.after_arguments(defined.end(), max(arity - 1, 1))
        return self.groups.after_arguments(end, arity)

    def _add_environment(self, opens: bool, start: int, end: int) -> int:
        prose, name_end = self.prose, self.groups.ends.get(end, end)
        name = self.source[end + 1 : min(name_end - 1, end + 50)]
        kind = name.removesuffix("*")
        if opens and self.environments.is_opaque(kind) and (closer := self.environments.closer(name, name_end)):
            if names.NOT_PROSE.fullmatch(kind):
                prose.symbol(start, closer.end())
            else:
                prose.code_block(self._add_listing_caption(name_end), closer.start())
            return closer.end()
        prose.end_paragraph()
        self._enter_or_leave_scope(opens)
        if not opens:
            return name_end
        if kind in ("otherlanguage", "lang"):
            prose.language = self._language(self.groups.first_argument(name_end))
        else:
            prose.language = names.LANGUAGES.get(kind, prose.language)
        return self.groups.after_arguments(name_end, 0, until_prose=True)

    def _add_listing_caption(self, options: int) -> int:
        """Among the options in brackets that start here. Returns where it ends, or `options` if there is none."""
        found = self.source.startswith("[", options) and _CAPTION.search(
            self.source, options, self.groups.ends.get(options, 0)
        )
        if not found:
            return options
        start = found.end() if found["brace"] else found.start("bare")
        end = self.groups.ends.get(start - 1, start + 1) - 1 if found["brace"] else found.end()
        self.prose.end_paragraph()
        self._read_span(start, end)
        self.prose.end_paragraph()
        return end

    def _enter_or_leave_scope(self, opens: bool) -> None:
        if opens:
            self.language_stack.append(self.prose.language)
        elif self.language_stack:
            self.prose.language = self.language_stack.pop()

    def _in_language(self, language: str, group: int) -> int:
        if group in self.groups.ends:
            self.outer_languages[self.groups.ends[group]], self.prose.language = self.prose.language, language
        return group

    def _add_code(self, name: str, start: int) -> int:
        start = start if "erb" in name else self.groups.first_argument(start)
        start = self.groups.after_blanks(self.groups.ends.get(start, start)) if name.startswith("mint") else start
        delimiter = self.source[start : start + 1]
        closer = "}" if delimiter == "{" else delimiter
        end = self.groups.ends.get(start, 0) if delimiter == "{" else 0
        if not end or self.source.find("%", start, min(end, start + 500)) >= 0:  # `%` starts no comment in code
            end = self.source.find(closer, start + 1, start + 500) + 1
        if end <= start or delimiter.isspace() or delimiter.isalnum():
            return start
        self.prose.code(start + 1, end - 1)
        return end

    def _language(self, group: int) -> str:
        name = self.source[group + 1 : min(self.groups.ends.get(group, group) - 1, group + 50)].strip()
        return names.LANGUAGES.get(name, name)
