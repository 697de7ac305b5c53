"""LaTeX. Any document may define commands, so an unknown one is a symbol, and its arguments are prose only if they
read like it.

A tree parser would lose the rest of a file at one unbalanced definition, or at a `%` in an address; this reader
just walks on.
"""

import re
from collections.abc import Iterator

from spellchan.documents.passages import Escaping, Format, Passage
from spellchan.documents.prose import Finder, Prose

# What is to be made of a command's arguments.
_STYLE = re.compile(
    r"emph|text(?:bf|it|sl|sc|sf|rm|up|md|normal)?|underline|uline|[mf]box|enquote|alert|hl"
    r"|(?:bf|md)series|(?:it|sl|sc|up)shape|em|it|bf|sl|sc|rm|sf|noindent|centering|protect|xspace|relax"
    r"|tiny|small|(?:script|footnote|normal)size|[Ll]arge|LARGE|[Hh]uge"
)
_APART = re.compile(
    r"\w*(?:section|chapter|title|caption|paragraph)|part|footnote(?:text)?|marginpar|thanks|item|par|epigraph|intertext"
)
_CODE = re.compile(r"texttt|url|path|code|file|nolinkurl|lstinline|mintinline|verb|Verb")
_KEY_THEN_PROSE = re.compile(r"href|textcolor|colorbox|hyperlink|hypertarget|foreignlanguage")
_UNSEEN = re.compile(
    r"\w*label|index|glossary|(?:re)?new\w+|provide\w+|Declare\w+|[egx]?def|let|use\w+|Require\w+|document\w+|input"
    r"|include\w*|\w*bibliography\w*|set\w+|\w+(?:set|setup|style)|[hv]space|color|bibitem|author"
)
_KEYS = re.compile(r"\w*(?:ref|[Cc]ite)\w*|[Gg]ls\w*|ac[slfp]*")
_NOT_PROSE = re.compile(
    r"equation|(?:fl|x)?align(?:at|ed)?|gather|multline|eqnarray|IEEEeqnarray|(?:display)?math|array|\w?matrix|cases"
    r"|tikz\w+|picture|pspicture|comment|prooftree|algorithmic|thebibliography|filecontents"
)
_VERBATIM = re.compile(r"\w?[Vv]erbatim|lstlisting|minted|alltt|\w*code")
_BABEL_NAMES = {
    "en": "english british american UKenglish USenglish",
    "de": "german ngerman germanb austrian naustrian swissgerman nswissgerman",
    "fr": "french frenchb francais acadian canadien",
    "ru": "russian",
    **{"es": "spanish", "it": "italian", "pt": "portuguese portuges brazil brazilian", "nl": "dutch", "pl": "polish"},
}
_LANGUAGES = {name: code for code, names in _BABEL_NAMES.items() for name in names.split()}

_TOKEN = re.compile(r"\\(?:(?P<name>[A-Za-z@]++)\*?|(?s:.))|%[^\r\n]*+|\$\$?|[{}~&]")
_GROUPING = re.compile(r"(?s:\\.)|[{}\[\]]")
_WORDS = re.compile(r"[^\W\d_]{2,}+(?:,?\s++[^\W\d_]++){3}")
_MATH_ENDS = {"$$": r"\$\$", "\\(": r"\\\)", "\\[": r"\\\]"}
_INLINE_MATH = re.compile(r"(?:[^$\\{}\n]|\\.|\n(?!\s*\n)|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}|[{}])*+\$", re.S)
_LINE_END = re.compile(r"(?>\r\n?|\n)(?![ \t]*[\r\n])")
_DEFINED = re.compile(r"\\[A-Za-z@]+(?:#\d)*")
_LONGEST_MATH = 5000
_ESCAPING = Escaping(None, str, lambda text: None if re.search(r"[\\{}$%&#_^~]", text) else text)


class Latex(Format):
    name = "LaTeX"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        yield _Reader(block).read()


class _Reader:
    def __init__(self, source: str) -> None:
        self.source, self.prose = source, Prose(source, _ESCAPING)
        self.group_ends = _group_ends(source)
        self.apart_until: set[int] = set()  # the ends of arguments that are paragraphs of their own
        self.outer_languages: dict[int, str] = {}  # to go back to at the end of an argument
        self.finder = Finder(source)

    def read(self) -> Passage:
        done = 0
        while token := _TOKEN.search(self.source, done):
            self.prose.text(done, token.start())
            is_in_word = token.start() > done and self.source[token.start() - 1].isalpha()
            if token[0] == "{" and is_in_word and self.source[token.end() : token.end() + 1].isalpha():
                self.prose.symbol(*token.span())  # one word or two: there is no telling
            done = self._add_command(token) if token["name"] else self._add_sign(token)
        self.prose.text(done, len(self.source))
        return self.prose.finished()

    def _add_sign(self, token: re.Match[str]) -> int:
        """This and the like return where reading goes on."""
        prose, sign, (start, end) = self.prose, token[0], token.span()
        if sign == "$" or sign in _MATH_ENDS:
            if sign == "$":
                closer = _INLINE_MATH.match(self.source, end, end + _LONGEST_MATH)
            else:
                closer = self.finder.find(_MATH_ENDS[sign], end)
            end = closer.end() if closer else end
            prose.symbol(start, end)
        elif sign[0] == "%":  # it takes its line's end with it
            prose.gap()
            return found.end() if (found := _LINE_END.match(self.source, end)) else end
        elif sign == "&" or end in self.apart_until:
            prose.end_paragraph()
        elif sign == "}":
            prose.language = self.outer_languages.pop(end, prose.language)
        elif sign[0] == "\\" and sign[1] in "%&$#_'`^\"~=.":  # a sign or an accent; a word with one is not judged
            prose.symbol(start, end)
        elif sign not in ("{", "\\-", "\\/"):
            prose.gap()
            return self._after_options(end) if sign == "\\\\" else end
        return end

    def _add_command(self, token: re.Match[str]) -> int:
        prose, name, (start, end) = self.prose, token["name"], token.span()
        if name in ("begin", "end"):
            return self._add_environment(name == "begin", start, end)
        if _STYLE.fullmatch(name):
            return end
        if _CODE.fullmatch(name):
            return self._add_code(name, end)
        if name == "selectlanguage":
            prose.language = self._language(end)
        elif _KEY_THEN_PROSE.fullmatch(name):
            key = self._after_options(end)
            end = self.group_ends.get(key, key)
            if name == "foreignlanguage" and end in self.group_ends:
                self.outer_languages[self.group_ends[end]], prose.language = prose.language, self._language(key)
            return end
        elif _UNSEEN.fullmatch(name):
            defined = _DEFINED.match(self.source, end) if "def" in name or "new" in name else None
            return self._after_arguments(defined.end() if defined else end)
        elif _APART.fullmatch(name):
            prose.end_paragraph()
            end = self._after_options(end)
            self.apart_until.add(self.group_ends.get(end, -1))
            return end
        end = self._after_arguments(end, until_prose=not _KEYS.fullmatch(name))
        prose.symbol(start, end)
        prose.gap(" " * (end in self.group_ends))
        return end

    def _add_environment(self, opens: bool, start: int, end: int) -> int:
        prose, name_end = self.prose, self.group_ends.get(end, end)
        name = self.source[end + 1 : name_end - 1]
        kind = name.removesuffix("*")
        is_opaque = _NOT_PROSE.fullmatch(kind) or _VERBATIM.fullmatch(kind)
        if opens and is_opaque and (closer := self.finder.find(rf"\\end\{{{re.escape(name)}\}}", name_end)):
            if _VERBATIM.fullmatch(kind):
                prose.code_block(name_end, closer.start())
            else:
                prose.symbol(start, closer.end())
            return closer.end()
        prose.end_paragraph()
        if kind == "otherlanguage":
            self.outer_languages[-1], prose.language = (
                (prose.language, self._language(name_end)) if opens else ("", self.outer_languages.get(-1, ""))
            )
        return self._after_arguments(name_end, until_prose=True) if opens else name_end

    def _add_code(self, name: str, start: int) -> int:
        start = start if "erb" in name else self._after_options(start)
        start = self.group_ends.get(start, start) if name == "mintinline" else start
        delimiter = self.source[start : start + 1]
        end = (
            self.group_ends.get(start, 0)
            if delimiter == "{"
            else self.source.find(delimiter, start + 1, start + 500) + 1
        )
        if end <= start or delimiter.isspace():
            return start
        self.prose.code(start + 1, end - 1)
        return end

    def _after_options(self, place: int) -> int:
        while self.source.startswith("[", place) and place in self.group_ends:
            place = self.group_ends[place]
        return place

    def _after_arguments(self, place: int, until_prose: bool = False) -> int:
        while end := self.group_ends.get(place):
            head = self.source[place : min(end, place + 300)]
            if until_prose and _WORDS.search(head) and "=" not in re.sub(r"\$[^$]*\$", "", head):
                break
            place = end
        return place

    def _language(self, group: int) -> str:
        name = self.source[group + 1 : self.group_ends.get(group, group) - 1]
        return _LANGUAGES.get(name, name)


def _group_ends(source: str) -> dict[int, int]:
    """Where each `{` and `[` that is closed ends. Brackets, unlike braces, also stand alone, as in [0, 1)."""
    ends: dict[int, int] = {}
    opened: list[int] = []
    for found in _GROUPING.finditer(source):
        if found[0] in "{[":
            opened.append(found.start())
            continue
        while found[0] == "}" and opened and source[opened[-1]] == "[":
            opened.pop()
        if opened and source[opened[-1]] + found[0] in ("{}", "[]"):
            ends[opened.pop()] = found.end()
    return ends
