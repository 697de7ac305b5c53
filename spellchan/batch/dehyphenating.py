"""Move the second half of each word that a line's end breaks up to the first, with or without its hyphen."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from spellchan.correction.results import Edit, apply_edits
from spellchan.corrector import Corrector
from spellchan.orthography.hyphenation import Hyphenation
from spellchan.text.accents import composed
from spellchan.text.hyphens import is_continued
from spellchan.text.lines import LINE_END_IN_PARAGRAPH

_BROKEN_WORD = re.compile(r"(?<!\w)(\w*[^\W\d])([-‐¬\xad])[^\S\r\n]*(\r\n?|\n)([^\S\r\n]*)([^\W\d]\S*)[^\S\r\n]*")
_HALF = re.compile(r"\w+(?:[-'’]\w+)*")
_WORD_AND_NEXT = re.compile(r"(\w+)(?=(-\w+))?")
_CONTEXT = 200  # characters to each side, which tell the language


def with_words_joined(corrector: Corrector, text: str, edits: Sequence[Edit]) -> Iterator[Edit]:
    """The `edits` of the text, in which those of either half are now part of the move."""
    at, written = 0, _spellings(text)
    for broken in _BROKEN_WORD.finditer(text):
        start, end = broken.span()
        while at < len(edits) and edits[at].end <= start:
            yield edits[at]
            at += 1
        stop = at
        while stop < len(edits) and edits[stop].start < end:
            stop += 1
        inside = [replace(edit, start=edit.start - start, end=edit.end - start) for edit in edits[at:stop]]
        is_straddled = any(edit.start < 0 or edit.end > end - start for edit in inside)
        if is_straddled or "\0" in broken[0] or not is_continued(text, broken.end(1)):
            continue
        if LINE_END_IN_PARAGRAPH.match(text, end):  # the half is all of its line, and an empty one ends a paragraph
            continue
        if mended := _BROKEN_WORD.fullmatch(apply_edits(broken[0], inside)):
            first, hyphen, line_end, indent, second = mended.groups()
            before, after = text[max(start - _CONTEXT, 0) : start], text[end : end + _CONTEXT]
            joint = "" if hyphen == "\xad" else _joint(corrector, before + first, f"{second} {after}", written)
            if joint is not None:
                confidence = min((edit.confidence for edit in inside), default=1.0)
                yield Edit(start, end, broken[0], first + joint + second + line_end + indent, confidence, "dehyphenate")
                at = stop
    yield from edits[at:]


def _spellings(text: str) -> Counter[str]:
    """How the text itself writes its words, and its pairs with a hyphen, where no line ends."""
    found = _WORD_AND_NEXT.findall(composed(text).lower())
    return Counter([word for word, _ in found] + [word + more for word, more in found if more])


def _joint(corrector: Corrector, before: str, after: str, written: Counter[str]) -> str | None:
    engine = corrector._engine_for(before + after)
    first, second = _HALF.findall(composed(before))[-1], _HALF.findall(composed(after))[0]
    fold = engine.components.tokenizer.fold
    joint = Hyphenation(engine.components.decoder.vocabulary, engine.model.settings).joint(
        fold(first), fold(second), written
    )
    # No word changes its case in the middle: E-Mail, EU-weit.
    changes_case = second.istitle() or (len(first) > 1 and first.isupper() and second.islower())
    return "-" if joint == "" and changes_case and corrector.knows(second) else joint
