"""Typst. A document switches between three modes: markup, code after a `#`, and maths between dollar signs.

Prose is the markup, also that in the brackets of a call such as `#figure(caption: [...])`. Strings are code.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from spellchan.documents.constraints import LineStarts, NonEmptyEmphasis
from spellchan.documents.escaping import Escaping
from spellchan.documents.markup.prose import Lookahead, ProseBuilder
from spellchan.documents.passages import Format, Passage

_NAME = r"[^\W\d][\w-]*+"
_SHARED = (
    r"(?P<comment>//[^\r\n]*+|/\*) | (?P<raw>`++) | (?P<maths>\$(?:[^$\\\"]++|\\(?s:.)|\"(?:[^\"\\]|\\.)*+\"|\")*+\$)"
)
_IN_MARKUP = re.compile(
    rf"""(?=[h/`$\\\#<@*_~\[\]=+\d -])(?:
      (?P<symbol>https?://[^\s\[\]()<>]++ | \\(?:u\{{\w*+\}}|\S) | (?<!\w)@[\w:.-]*\w)
    | {_SHARED} | (?P<hash>\#(?=[\w({{\["])) | (?P<label><[\w:.-]++>) | (?P<gap>\\|~|-\?)
    | (?P<style>(?<![^\W_])[*_]|[*_](?![^\W_])) | (?P<bracket>[\[\]])
    | (?m:^)[ ]*+(?P<marker>=++|[-+/]|\d++\.)[ ] )""",
    re.VERBOSE,
)
_IN_CODE = re.compile(rf"""{_SHARED} | (?P<string>"(?:[^"\\]++|\\(?s:.))*+") | [()\[\]{{}};\n]""", re.VERBOSE)
_STATEMENT = re.compile(r"(?:let|set|show|import|include|if|for|while|context|return)(?![\w-])")
_CHAIN = re.compile(rf'(?:\.?{_NAME}|"(?:[^"\\]++|\\.)*+"|\d[\w.%]*+)++')
_FURTHER = re.compile(rf"(?:\.{_NAME})*+")
_BRANCH = re.compile(r"\s*+else\b")
_LANGUAGE = re.compile(r'text\s*+\([^()\[\]]*?\blang:\s*+"(\w++)"')
_INLINE_CALL = re.compile(
    r"(?:emph|strong|link|text|underline|highlight|smallcaps|strike|overline|quote|box|upper|lower)\b"
)
_COMMENT_EDGE = re.compile(r"/\*|\*/")
_ESCAPING = Escaping(None, str, lambda text: None if re.search(r"[\\#$@*_`<\[\]~]|//", text) else text)


class _Scope(NamedTuple):
    """`kind` is "[" for markup, a bracket of code, "#" for an expression in markup, or ";" for a statement there."""

    kind: str
    outer_language: str
    is_inline: bool = False


class Typst(Format):
    name = "Typst"
    has_far_markup = True

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose = _TypstParser(block).read()
        prose.constrain(LineStarts(block, 0, len(block), has_markers=True))
        prose.constrain(NonEmptyEmphasis(block, 0, len(block)))
        yield prose.finished(is_code_marked=True)


class _TypstParser:
    """Each step reads on from an offset in the innermost scope's mode, and returns the next offset."""

    def __init__(self, source: str) -> None:
        self.source, self.prose, self.find = source, ProseBuilder(source, _ESCAPING), Lookahead(source).find
        self.scopes = [_Scope("[", "")]

    def read(self) -> ProseBuilder:
        at = 0
        while at < len(self.source):
            kind = self.scopes[-1].kind
            at = (self._markup if kind == "[" else self._expression if kind == "#" else self._code)(at)
        if any(scope.kind in "({" for scope in self.scopes):
            self.prose.note("has a bracket that is never closed, and some of what follows it was not checked")
        return self.prose

    def _markup(self, at: int) -> int:
        prose = self.prose
        if not (found := _IN_MARKUP.search(self.source, at)):
            prose.text(at, len(self.source))
            return len(self.source)
        prose.text(at, found.start())
        match found.lastgroup, found[0]:
            case "hash", _:
                return self._open_expression(found.end())
            case "comment" | "raw" | "maths", _:
                return self._add_opaque(found)
            case "symbol", _:
                prose.symbol(*found.span())
            case "gap", sign:
                prose.gap("" if sign == "-?" else " ")
            case "marker", _:
                prose.end_paragraph()
            case "bracket", "[":
                self._open("[", is_inline=True)
                prose.gap()
            case "bracket", "]":
                self._close()
        return found.end()

    def _open_expression(self, at: int) -> int:
        is_statement, language = (
            _STATEMENT.match(self.source, at),
            _LANGUAGE.match(self.source, at + 4 * self.source.startswith("set ", at)),
        )
        if language and is_statement:
            self.prose.language = language[1]
        self._open(";" if is_statement else "#", bool(_INLINE_CALL.match(self.source, at)))
        self.prose.language = language[1] if language else self.prose.language
        chain = None if is_statement else _CHAIN.match(self.source, at)
        if not (is_statement or self.scopes[-1].is_inline):
            self.prose.symbol(at - 1, chain.end() if chain else at)
        return chain.end() if chain else self._code_step(at) if self.source[at] == "{" else at

    def _expression(self, at: int) -> int:
        """It goes on for as long as arguments or fields follow directly."""
        further = _FURTHER.match(self.source, at)
        at = further.end() if further else at
        if self.source.startswith(("(", "["), at):
            return self._code_step(at)
        self.prose.language = self.scopes.pop().outer_language
        return at

    def _code(self, at: int) -> int:
        if not (found := _IN_CODE.search(self.source, at)):
            return len(self.source)
        if found.lastgroup in ("comment", "raw", "maths"):
            return self._add_opaque(found)
        if self.scopes[-1].kind == ";" and found[0] in "];\n" and not _BRANCH.match(self.source, found.start()):
            self.scopes.pop()
            return found.start() + (found[0] == ";")
        return found.end() if found.lastgroup or found[0] in ";\n" else self._code_step(found.start())

    def _code_step(self, at: int) -> int:
        """Open or close the bracket that stands here."""
        sign = self.source[at]
        if sign in "([{":
            self._open(sign, self.scopes[-1].is_inline and sign == "[")
            if sign == "[" and not self.scopes[-1].is_inline:
                self.prose.end_paragraph()
        elif self.scopes[-1].kind in "({":
            self.scopes.pop()
        return at + 1

    def _open(self, kind: str, is_inline: bool) -> None:
        self.scopes.append(_Scope(kind, self.prose.language, is_inline))

    def _close(self) -> None:
        if len(self.scopes) > 1:
            scope = self.scopes.pop()
            self.prose.language = scope.outer_language
            self.prose.gap("\n\n" if not scope.is_inline else " " * (self.scopes[-1].kind == "["))

    def _add_opaque(self, found: re.Match[str]) -> int:
        start, end = found.span()
        if found["maths"]:
            self.prose.symbol(start, end)
        elif found[0] == "/*":
            depth = 0
            for edge in _COMMENT_EDGE.finditer(self.source, start):
                if not (depth := depth + (1 if edge[0] == "/*" else -1)):
                    return edge.end()
            return self._unclosed("a comment")
        elif found["raw"] and len(found[0]) != 2:
            if not (closer := self.find(found[0][:20], end)):
                return self._unclosed("raw text")
            (self.prose.code_block if "\n" in self.source[end : closer.start()] else self.prose.code)(
                end, closer.start()
            )
            return closer.end()
        return end

    def _unclosed(self, what: str) -> int:
        self.prose.note(f"has {what} that is never closed, and what follows it was not checked")
        return len(self.source)
