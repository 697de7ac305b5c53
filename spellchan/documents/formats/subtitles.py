"""Subtitles: SubRip, WebVTT and SubStation Alpha. Only a cue's text is prose, and a sentence may span cues."""

import html
import re
from collections.abc import Iterator

from spellchan.documents.constraints import LineStarts
from spellchan.documents.escaping import Escaping
from spellchan.documents.markup.prose import LINE, ProseBuilder
from spellchan.documents.markup.tags import TEXT
from spellchan.documents.passages import Format, Passage

_TIMING = re.compile(r"[^\S\r\n]*+[\d:.,]++[^\S\r\n]*+-->")
# After a blank line: WebVTT's other blocks, a directive, or the number of a cue whose timing is damaged.
_NO_TEXT = re.compile(r"(?:NOTE|STYLE|REGION)(?!\S)|; ?spellchan:|\W*+\d[\W\d]*+$")
_MARKUP = r"<lang\s+(?P<language>[\w-]+)>|</?(?:[^\W\d][^<>\n]*+|[\d:.]++)>|(?P<gap>\\[Nnh])|\{%s[^{}]*+\}"
# SubStation hides all that is in braces. The others show it, unless it is a code such as {\an8} or {y:i}.
_IN_SUBSTATION, _IN_OTHERS = re.compile(_MARKUP % ""), re.compile(_MARKUP % r"(?=[\\*]|\s*+\w++:)")
_DRAWING = re.compile(r"\{[^{}]*\\p[1-9]")
_ESCAPING = Escaping(TEXT.pattern, html.unescape, lambda text: None if re.search(r"[<>{}\\]", text) else text)
_USUAL_FIELDS = 10


class Subtitles(Format):
    name = "subtitles"

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose, last = ProseBuilder(block, _ESCAPING), ""
        for start, end in _cues(block):
            markup = _IN_SUBSTATION if block[start - 1] == "," else _IN_OTHERS
            prose.gap("\n" if last.isalnum() or last == "," else "\n\n")
            prose.language = ""
            for found in markup.finditer(block, start, end):
                prose.text(start, found.start())
                prose.gap("\n" if found["gap"] else "")
                prose.language = found["language"] or ("" if found[0] == "</lang>" else prose.language)
                start = found.end()
            prose.text(start, end)
            last = block[end - 1]
        prose.constrain(LineStarts(block, 0, len(block)))
        yield prose.finished()


def _cues(source: str) -> Iterator[tuple[int, int]]:
    """The span of each cue's text.

    In WebVTT only an empty line ends a cue. In SubRip it runs up to the next cue's number, as players show it.
    """
    fields, start, end = _USUAL_FIELDS, None, 0
    is_cue, is_after_blank, is_webvtt = False, False, source.lstrip("\ufeff").startswith("WEBVTT")
    for line in LINE.finditer(source):
        text, was_after_blank = line[1], is_after_blank
        is_after_blank = not text.strip()
        is_cue_id = (was_after_blank or text.strip().isdigit()) and _TIMING.match(source, line.end())
        if is_after_blank or is_cue_id or _TIMING.match(text):
            if start is not None:
                yield start, end
            is_cue, start = (is_cue and bool(text or not is_webvtt)) or bool(_TIMING.match(text)), None
        elif was_after_blank and _NO_TEXT.match(text):
            is_cue = False
        elif is_cue:
            start, end = line.start() if start is None else start, line.end(1)
        elif text.startswith("Format:") and text.rstrip().endswith("Text"):
            fields = text.count(",") + 1
        elif text.startswith("Dialogue:") and text.count(",") >= fields - 1 and not _DRAWING.search(text):
            yield line.end(1) - len(text.split(",", fields - 1)[-1]), line.end(1)
    if start is not None:
        yield start, end
