"""Subtitles: SubRip, WebVTT and SubStation Alpha. Only a cue's text is prose, and a sentence may span cues."""

import html
import re
from collections.abc import Iterator

from spellchan.documents.passages import Escaping, Format, Passage
from spellchan.documents.prose import LINE, Prose
from spellchan.documents.tags import TEXT

_TIMING = re.compile(r"\s*[\d:.,]++\s*-->")
_MARKUP = re.compile(r"<lang\s+(?P<language>[\w-]+)>|</?[\w:.]++[^<>\n]*+>|\{[^{}]*+\}|(?P<gap>\\[Nnh])")
_DRAWING = re.compile(r"\{[^{}]*\\p[1-9]")
_ESCAPING = Escaping(TEXT.pattern, html.unescape, lambda text: None if re.search(r"[<>{}\\]", text) else text)
_USUAL_FIELDS = 10


class Subtitles(Format):
    name = "subtitles"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose, last = Prose(block, _ESCAPING), ""
        for start, end in _cues(block):
            prose.gap("\n" if last.isalnum() or last == "," else "\n\n")
            prose.language = ""
            for found in _MARKUP.finditer(block, start, end):
                prose.text(start, found.start())
                prose.gap("\n" if found["gap"] else "")
                prose.language = found["language"] or ("" if found[0] == "</lang>" else prose.language)
                start = found.end()
            prose.text(start, end)
            last = block[end - 1]
        yield prose.finished()


def _cues(source: str) -> Iterator[tuple[int, int]]:
    fields, start, end = _USUAL_FIELDS, None, 0
    is_cue = False
    for line in LINE.finditer(source):
        text = line[1]
        if not text.strip() or _TIMING.match(text):
            if start is not None:
                yield start, end
            is_cue, start = bool(text.strip()), None
        elif is_cue:
            start, end = line.start() if start is None else start, line.end(1)
        elif text.startswith("Format:") and text.rstrip().endswith("Text"):
            fields = text.count(",") + 1
        elif text.startswith("Dialogue:") and text.count(",") >= fields - 1 and not _DRAWING.search(text):
            yield line.end(1) - len(text.split(",", fields - 1)[-1]), line.end(1)
    if start is not None:
        yield start, end
