"""Find a program's comments, docstrings and strings, with tree-sitter's parsers or Pygments' lexers."""

import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import Any, Literal, NamedTuple

from spellchan.documents.code.languages import ProgrammingLanguage, language_named

SHORTEST_SENTENCE = 16  # characters; shorter strings are taken for code

_COMMENT_NODES = frozenset(("comment", "line_comment", "block_comment", "documentation_comment"))
_LINE_REACH = 500
_BEYOND_ASCII = re.compile(r"[^\0-\x7f]")
_LONE_RETURN = re.compile(r"\r(?!\n)|[\u2028\u2029]")
_CPP_IN_HEADER = re.compile(r"^\s*(?:namespace|template|class)\b", re.MULTILINE)
_LINE_END_FOLLOWS = re.compile(r"[ \t]*+(?:[#;\r\n]|\Z)")
_LONG_STRING = re.compile(r'"""|\'\'\'|`|R"|r#*"|@"|<<')
_PLAIN_STRING = re.compile(r"""[rRuU]?["']""")
# Further lexers for a language, each with what it reads differently.
_DIALECTS = {"sql": (("postgresql", r"\$\w*\$|\b[Ee]'"), ("mysql", r"`|\\['\"]"), ("tsql", r"\[[^\]\n]*(?:--|/\*|')"))}
# No lexer knows these: Oracle's quotes, the rows of PostgreSQL's COPY, and R's raw strings.
_UNKNOWN_LITERALS = {
    "sql": r"(?is)\bn?q'(?:[\[({<].*?(?:[\])}>]'|\Z)|(\S).*?(?:\1'|\Z))|\bfrom stdin\b[^;]{0,200};.*?(?:\n\\\.|\Z)",
    "r": r"""(?s)\b[rR](["'])(-*+)[\[({].*?(?:[\])}]\2\1|\Z)""",
}


class CodeSpan(NamedTuple):
    """With its delimiters."""

    start: int
    end: int
    kind: Literal["comment", "docstring", "string"]


def spans_in(source: str, language: ProgrammingLanguage) -> list[CodeSpan]:
    """In order. Of those that are nested, as a comment within a template string, only the outermost."""
    if language.name == "c" and _CPP_IN_HEADER.search(source):
        language = language_named("cpp") or language
    spans: list[CodeSpan] = []
    for span in sorted((_parsed if language.grammar else _lexed)(source, language)):
        if not spans or span.start >= spans[-1].end:
            spans.append(span)
    return spans


def _parsed(source: str, language: ProgrammingLanguage) -> Iterator[CodeSpan]:
    from tree_sitter import Parser, QueryCursor

    grammar, query = _grammar(language)
    text = _LONE_RETURN.sub("\n", source) if "\r" in source or not source.isascii() else source
    # With a letter in place of each other character, the parser's bytes are the text's offsets.
    root = Parser(grammar).parse((text if text.isascii() else _BEYOND_ASCII.sub("x", text)).encode()).root_node
    captures = QueryCursor(query).captures(root)
    by_lexer = cache(lambda: {span.start for span in _lexed(source, language) if span.kind == "comment"})
    for node in captures.get("comment", ()):
        start, end = node.byte_range
        # At a syntax error the parser may take the `//` within a string for a comment, so a lexer has to agree.
        if not (root.has_error and _may_be_in_string(text, node)) or start in by_lexer():
            yield CodeSpan(start, start + len(source[start:end].rstrip()), "comment")
    for node in captures.get("string", ()):
        start, end = node.byte_range
        may_be_docstring = (
            language.name == "python" and text[start - 1 : start] in " \t\n:" and _PLAIN_STRING.match(text, start)
        )
        if may_be_docstring and _LINE_END_FOLLOWS.match(text, end) and _is_docstring(node):
            yield CodeSpan(start, end, "docstring")
        elif end - start >= SHORTEST_SENTENCE:
            yield CodeSpan(start, end, "string")


@cache
def _grammar(language: ProgrammingLanguage) -> tuple[Any, Any]:
    from tree_sitter import Language, Query

    package, _, function = language.grammar.partition(".")
    grammar = Language(getattr(import_module(f"tree_sitter_{package}"), function)())
    # The names of the nodes differ between a grammar's versions.
    names = {
        grammar.node_kind_for_id(kind) for kind in range(grammar.node_kind_count) if grammar.node_kind_is_named(kind)
    }
    comments = [f"({name}) @comment" for name in sorted(_COMMENT_NODES) if name in names]
    strings = [f"({name}) @string" for name in language.strings.split() if name in names]
    return grammar, Query(grammar, " ".join(comments + strings))


def _may_be_in_string(text: str, node: Any) -> bool:
    line = text[max(node.start_byte - _LINE_REACH, 0) : node.start_byte].rpartition("\n")[2]
    return bool(line.count('"') % 2 or (node.parent.is_error and _LONG_STRING.search(text, *node.parent.byte_range)))


def _is_docstring(node: Any) -> bool:
    """Whether the string is the whole first statement of a module, a class or a function."""
    parent = node.parent
    if parent.type == "expression_statement" and parent.child_count == 1:
        node, parent = parent, parent.parent
    is_body = parent.type == "block" and parent.parent.type in ("function_definition", "class_definition")
    if not (is_body or parent.type == "module"):
        return False
    while (node := node.prev_named_sibling) and node.type == "comment":
        pass
    return node is None


def _lexed(source: str, language: ProgrammingLanguage) -> Iterator[CodeSpan]:
    """A file does not name its dialect, so a comment is one only if it is in every reading. Else it may be a string."""
    readings = [set(_tokenised(source, language.name))]
    for name, sign in _DIALECTS.get(language.name, ()):
        readings += [set(_tokenised(source, name))] if re.search(sign, source) else []
    if literal := _UNKNOWN_LITERALS.get(language.name):
        masked, count = re.subn(literal, lambda found: "0" * len(found[0]), source)
        readings += [set(_tokenised(masked, language.name))] if count else []
    agreed = set.intersection(*readings)
    for span in set.union(*readings):
        if span in agreed or span.kind == "comment":
            yield span if span in agreed else span._replace(kind="string")


def _tokenised(source: str, lexer: str) -> Iterator[CodeSpan]:
    """A lexer may give a comment or a string in pieces. Its offsets are wrong within an embedded language."""
    from pygments.lexers import get_lexer_by_name
    from pygments.token import Comment, String

    latest, end, whole = None, 0, _LONE_RETURN.sub("\n", source) + "\n"
    for _, token, text in get_lexer_by_name(lexer).get_tokens_unprocessed(whole):
        if not whole.startswith(text, end):
            break
        start, end = end, end + len(text)
        is_comment = token in Comment or (token in String.Doc and text[:1] == "/")
        kind: Any = "comment" if is_comment else "string" if token in String else None
        is_continued = latest and latest.kind == kind and source[latest.end - 1 : latest.end] != "\n"
        if latest and not is_continued and not (kind == "comment" and _is_open(source, latest)):
            yield _trimmed(source, latest)
            latest = None
        if kind:
            latest = CodeSpan(latest.start if latest else start, end, kind)
    if latest:
        yield _trimmed(source, latest)


def _trimmed(source: str, span: CodeSpan) -> CodeSpan:
    return span._replace(end=span.start + len(source[span.start : span.end].rstrip()))


def _is_open(source: str, span: CodeSpan) -> bool:
    return source.startswith("/*", span.start) and not source.endswith("*/", span.start, span.end)
