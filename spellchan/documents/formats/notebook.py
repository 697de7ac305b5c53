"""Jupyter notebooks. Each Markdown cell is a document of its own, and so is a code cell if comments are wanted."""

import json
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from spellchan.documents.code.languages import language_named
from spellchan.documents.embedding import embedded_passages
from spellchan.documents.formats.markdown import Markdown
from spellchan.documents.formats.source_code import OpaqueCode, SourceCode
from spellchan.documents.markup.json_strings import JSON_STRING, JSON_TOKEN
from spellchan.documents.offset_map import Fragment
from spellchan.documents.passages import Format, Passage, Place
from spellchan.errors import InputError


@dataclass
class _Cell:
    start: int
    kind: str = ""
    strings: list[tuple[int, int]] = field(default_factory=list)  # of its source


@dataclass(frozen=True)
class Notebook(Format):
    code: bool = False
    name = "notebook"
    has_comments = False

    def with_code(self) -> "Notebook":
        return Notebook(True)

    def validated(self, pieces: Iterable[str], name: str) -> list[str]:
        text = "".join(pieces)
        if problem := _parsed(text)[1]:
            raise InputError(f"{name} {problem}")
        return [text]

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        language, problem = _parsed(block)
        if problem:
            yield Passage(notes=[problem])
            return
        known = language_named(language) if self.code else None
        if self.code and not known:
            yield Passage(notes=[f"has code in {language}, whose comments are not read"])
        parts: list[tuple[Passage, Format]] = []
        for cell in _cells(block):
            source = Passage()
            for span in cell.strings:
                source.add(Fragment(block, *span, JSON_STRING))
            if cell.kind in ("markdown", "heading"):
                parts.append((source, Markdown()))
            elif cell.kind == "code":  # a cell magic may put another language into it
                is_read = known and not source.text.lstrip().startswith("%%")
                parts.append((source, SourceCode(known.name) if known and is_read else OpaqueCode()))
        yield from embedded_passages(parts)

    def places(self, text: str, offsets: Sequence[int]) -> list[Place]:
        starts = [cell.start for cell in _cells(text)] if offsets else []
        return [{"cell": bisect_right(starts, offset)} for offset in offsets]


def _parsed(text: str) -> tuple[str, str]:
    """The language of its code, and what is wrong with it."""
    try:
        notebook = json.loads(text)
    except (ValueError, RecursionError) as error:
        return "", f"is not valid JSON ({error}), and was not checked"
    if not isinstance(notebook, dict) or not isinstance(notebook.get("cells", notebook.get("worksheets")), list):
        return "", "is no notebook, since it has no cells"
    match notebook.get("metadata"):
        case {"kernelspec": {"language": str(language)}} | {"language_info": {"name": str(language)}}:
            return language, ""
    return "python", ""


def _cells(text: str) -> list[_Cell]:
    """In version 3 of the format, they lie in worksheets, and code is called `input`."""
    cells: list[_Cell] = []
    path: list[str] = []  # for each open object its latest key, and "[" for each open list
    previous = ""
    for token in JSON_TOKEN.finditer(text):
        sign = text[token.start()]
        depth = 4 if path[:1] == ['"worksheets"'] else 2
        is_in_cells = path[depth - 2 : depth] == ['"cells"', "["]
        if sign in "{[":
            cells += [_Cell(token.start())] * (is_in_cells and len(path) == depth)
            path.append(sign)
        elif sign in "}]":
            path.pop()
        elif sign == '"' and path[-1] != "[" and previous != ":":
            path[-1] = token[0]
        elif sign == '"' and is_in_cells and path[depth:] == ['"cell_type"']:
            cells[-1].kind = token[0][1:-1]
        elif sign == '"' and is_in_cells and path[depth : depth + 1] in (['"source"'], ['"input"']):
            cells[-1].strings.append((token.start() + 1, token.end() - 1))
        previous = sign
    return cells
