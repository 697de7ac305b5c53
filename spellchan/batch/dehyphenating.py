"""Join words that are hyphenated across a line end, by moving the second half up to the first line.

The hyphen is dropped ("exam-ple") or kept ("well-known"), as the lexicon and the text's own spellings suggest.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from spellchan.correction.results import Edit, apply_edits
from spellchan.documents.checker import Checker
from spellchan.orthography.hyphenation import Hyphenation
from spellchan.text.accents import composed
from spellchan.text.code import code_spans
from spellchan.text.hyphens import HYPHENS, is_continued
from spellchan.text.lines import LINE_END_IN_PARAGRAPH
from spellchan.text.splicing import blanked

_ACCENTS = "\u0300-\u036f"  # those that follow their letter as characters of their own
_BROKEN_WORD = re.compile(
    rf"(?<![\w{_ACCENTS}])([\w{_ACCENTS}]*(?:[^\W\d]|[{_ACCENTS}]))([{HYPHENS}])"
    r"[^\S\r\n]*(\r\n?|\n)([^\S\r\n]*)([^\W\d]\S*)[^\S\r\n]*"
)
_ADDRESS = re.compile(r"://|\bwww\.|\w@\w|\b10\.\d{4,}/")  # of a web page, a mailbox or a DOI
_HALF = re.compile(r"\w+(?:[-'’]\w+)*")
_WORD_AND_NEXT = re.compile(r"(\w+)(?=(-\w+))?")
_CONTEXT = 200  # characters to each side, for identifying the language


def with_words_joined(checker: Checker, text: str, edits: Sequence[Edit]) -> Iterator[Edit]:
    """The `edits` of the text, plus one for each joined word. That one absorbs the edits of the word's halves."""
    text = blanked(text, code_spans(text), "\0")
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
        if LINE_END_IN_PARAGRAPH.match(text, end):  # moving the half would leave an empty line, a paragraph break
            continue
        if _ADDRESS.search(text[max(start - _CONTEXT, 0) : broken.end(1)].split()[-1] + broken[5]):
            continue  # nothing shows whether the hyphen is a part of it
        if corrected := _BROKEN_WORD.fullmatch(apply_edits(broken[0], inside)):
            first, hyphen, line_end, indent, second = corrected.groups()
            before, after = text[max(start - _CONTEXT, 0) : start], text[end : end + _CONTEXT]
            joint = "" if hyphen == "\xad" else _joint(checker, before + first, f"{second} {after}", written)
            if joint is not None:
                confidence = min((edit.confidence for edit in inside), default=1.0)
                yield Edit(start, end, broken[0], first + joint + second + line_end + indent, confidence, "dehyphenate")
                at = stop
    yield from edits[at:]


def _spellings(text: str) -> Counter[str]:
    """Counts of the text's words, and of its hyphenated pairs that lie within one line."""
    found = _WORD_AND_NEXT.findall(composed(text).lower())
    return Counter([word for word, _ in found] + [word + more for word, more in found if more])


def _joint(checker: Checker, before: str, after: str, written: Counter[str]) -> str | None:
    """What goes between the halves: nothing or a hyphen. None if they should stay apart."""
    engine = checker.engine_for(before + after)
    first, second = _HALF.findall(composed(before))[-1], _HALF.findall(composed(after))[0]
    fold = engine.components.tokenizer.fold
    joint = Hyphenation(engine.components.decoder.vocabulary, engine.model.settings).joint(
        fold(first), fold(second), written
    )
    # No word changes its case in the middle: E-Mail, EU-weit.
    changes_case = second.istitle() or (len(first) > 1 and first.isupper() and second.islower())
    return "-" if joint == "" and changes_case and checker.corrector.knows(second) else joint
