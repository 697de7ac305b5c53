"""Put the changes of a page's text back into its content streams.

A changed word's glyphs are taken out of their strings, and the new word is stretched over the same part of the
baseline. Every other glyph keeps its place, and the text state is restored after each new word.
"""

import zlib
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count
from operator import attrgetter
from typing import Any, NamedTuple

import pikepdf
from pikepdf import Name

from spellchan.documents.containers.pdf.blank_font import GLYPH_WIDTH, BlankFonts
from spellchan.documents.containers.pdf.content import Content, ShownString
from spellchan.documents.containers.pdf.layer import LayerWord, TextLayer
from spellchan.text.splicing import Splice, spliced

_MIN_WIDTH = 0.01  # ems
_MIN_SHIFT = 0.01  # thousandths of an em
_STREAM_KEYS = ("/Length", "/Filter", "/DecodeParms", "/DL")


class _NewWord(NamedTuple):
    text: str
    width: float  # in the text space of the string that it starts in


_GlyphChanges = dict[int, _NewWord | None]  # the glyphs that a string loses, and the words that start at them


class LayerWriter:
    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf, self.fonts = pdf, BlankFonts(pdf)

    def rewrite(self, layer: TextLayer, splices: Sequence[Splice]) -> None:
        changes: dict[ShownString, _GlyphChanges] = defaultdict(dict)
        for words, text in _changed_words(layer, splices):
            first, last = words[0].runs[0], words[-1].runs[-1]
            spaces = (run for word in (words[:-1] if text else words) for run in word.spaces)
            for run in (*(run for word in words for run in word.runs), *spaces):
                changes[run.string] |= dict.fromkeys(range(run.first, run.stop))
            if text:
                unit = abs(first.string.point(1) - first.string.point(0)) or 1
                changes[first.string][first.first] = _NewWord(text, abs(last.end - first.start) / unit)
        for string in sorted(changes, key=attrgetter("index"), reverse=True):
            string.content.instructions[string.index : string.index + 1] = self._instructions(string, changes[string])
        for content in dict.fromkeys(string.content for string in changes):
            self._store(content)

    def _instructions(self, string: ShownString, changes: _GlyphChanges) -> Iterator[Any]:
        state, operator = string.state, str(string.content.instructions[string.index].operator)
        if operator == '"':
            yield from (_instruction("Tw", state.word_spacing), _instruction("Tc", state.character_spacing))
        if operator in "'\"":
            yield _instruction("T*")
        items: list[bytes | Decimal] = []
        pen = 0.0

        def move_to(distance: float) -> None:
            if abs(shift := (pen - distance) * 1000 / (state.size * state.scale)) > _MIN_SHIFT:
                items.append(_number(shift))

        for index, glyph in enumerate(string.glyphs):
            if index not in changes:
                move_to(glyph.start)
                items.append(items.pop() + glyph.code if items and isinstance(items[-1], bytes) else glyph.code)  # type: ignore[operator]
                pen = glyph.end
            elif word := changes[index]:
                move_to(glyph.start)
                yield from [_instruction("TJ", pikepdf.Array(items))] if items else ()
                width = max(word.width, _MIN_WIDTH * abs(state.size)) * (1 if state.size * state.scale > 0 else -1)
                yield from self._new_word(string, word._replace(width=width))
                items, pen = [], glyph.start + width
        move_to(string.width)
        yield from [_instruction("TJ", pikepdf.Array(items))] if items else ()

    def _new_word(self, string: ShownString, word: _NewWord) -> Iterator[Any]:
        state, font = string.state, self.fonts.font(string.font.ascent, string.font.descent)
        spacing = [state.character_spacing] if state.character_spacing else []
        yield _instruction("Tf", self._font_name(string.content, font), state.size)
        yield from (_instruction("Tc", 0.0) for _ in spacing)
        yield _instruction("Tz", 100 * word.width / (len(word.text) * GLYPH_WIDTH / 1000 * state.size))
        yield _instruction("Tj", pikepdf.String(self.fonts.encode(word.text)))
        yield _instruction("Tf", Name(state.font_name), state.size)
        yield from (_instruction("Tc", value) for value in spacing)
        yield _instruction("Tz", 100 * state.scale)

    def _font_name(self, content: Content, font: Any) -> Name:
        fonts = content.resources["/Font"]
        names = (f"/Spellchan{number}" for number in count(1))
        name = next(name for name in names if name not in fonts or fonts[name].objgen == font.objgen)
        if name not in fonts:
            _set_resource(content, "/Font", name, font)
        return Name(name)

    def _store(self, content: Content) -> None:
        """Pages may share a stream, so it is replaced and not changed."""
        data = zlib.compress(pikepdf.unparse_content_stream(content.instructions))
        if content.parent:
            self._replace_form(content, data, {"/Filter": Name.FlateDecode})
        else:
            content.owner.obj.Contents = self._pdf.make_stream(data, Filter=Name.FlateDecode)
            content.owner.obj.Resources = content.resources

    def _replace_form(self, form: Content, data: bytes, filters: dict[str, Any]) -> None:
        assert form.parent
        if "/StructParents" in form.owner or "/StructParent" in form.owner:  # tags refer to it, and it is not shared
            form.owner.write(data, filter=filters.get("/Filter"), decode_parms=filters.get("/DecodeParms"))
        else:
            kept = {key: value for key, value in form.owner.items() if key not in _STREAM_KEYS}
            form.owner = self._pdf.make_stream(data, pikepdf.Dictionary(kept | filters))
        form.owner.Resources, parent = form.resources, form.parent
        _set_resource(parent, "/XObject", form.name, form.owner)
        if parent.parent:
            stored = {key: parent.owner[key] for key in ("/Filter", "/DecodeParms") if key in parent.owner}
            self._replace_form(parent, parent.owner.read_raw_bytes(), stored)
        else:
            parent.owner.obj.Resources = parent.resources


def _set_resource(content: Content, kind: str, name: str, value: Any) -> None:
    """In a copy of the resources, which may be shared too."""
    own = pikepdf.Dictionary({**dict(content.resources[kind].items()), name: value})
    content.resources = pikepdf.Dictionary({**dict(content.resources.items()), kind: own})


def _changed_words(layer: TextLayer, splices: Sequence[Splice]) -> Iterator[tuple[list[LayerWord], str]]:
    """Each run of words that the splices touch or join, with its new text."""
    text, words = layer.text, layer.words
    groups: list[tuple[int, int, list[Splice]]] = []
    for splice in splices:
        start, end = _reach(text, splice)
        first, stop = (
            bisect_right(words, start, key=attrgetter("end")),
            bisect_left(words, end, key=attrgetter("start")),
        )
        if groups and first < groups[-1][1]:
            first, _, own = groups.pop()
            groups.append((first, stop, [*own, splice]))
        elif first < stop:
            groups.append((first, stop, [splice]))
    for first, stop, own in groups:
        start, end = min(words[first].start, own[0].start), max(words[stop - 1].end, own[-1].end)
        new = spliced(text[start:end], [(one.start - start, one.end - start, one.text) for one in own])
        yield words[first:stop], " ".join(new.split())


def _reach(text: str, splice: Splice) -> tuple[int, int]:
    """The splice's span, widened into each neighbouring word that it joins to something."""
    start, end, new = splice
    before, after = text[max(start - 1, 0) : start], text[end : end + 1]
    return start - bool(before.strip() and (new + after)[:1].strip()), end + bool(
        after.strip() and (before + new)[-1:].strip()
    )


def _instruction(operator: str, *operands: Any) -> Any:
    numbers = [_number(operand) if isinstance(operand, float) else operand for operand in operands]
    return pikepdf.ContentStreamInstruction(numbers, pikepdf.Operator(operator))


def _number(value: float) -> Decimal:
    return Decimal(f"{value:.6f}".rstrip("0").rstrip("."))
