"""The steps around the decoder of OCR text: spans that are kept from it, and edits that rules add to its own."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from spellchan.decoding.pipeline import Confidences, DecoderInput, Span
from spellchan.decoding.results import DecodedEdit, DecoderOutput
from spellchan.scanned.case_rules import CaseRules
from spellchan.scanned.gaps import CONFIDENCE, GapRules
from spellchan.scanned.kept_spans import KeptSpans

_SENTENCE_END = re.compile(r"(?<=[^\W\d_]{5}[.!?]\s)")  # a shorter word may be an abbreviation


@dataclass(frozen=True)
class ScanRules:
    kept_spans: KeptSpans
    gaps: GapRules
    cases: CaseRules

    def preprocess(
        self, text: str, min_confidence: float, protect: Iterable[Span], confidences: Confidences
    ) -> DecoderInput:
        kept = self.kept_spans(text, protect)

        def postprocess(output: DecoderOutput) -> DecoderOutput:
            edits = [_opening(text, edit) for edit in self.gaps.with_rest_of_words(text, output.edits)]
            for rules in (self.cases, self.gaps) if min_confidence <= CONFIDENCE else ():
                edits = _with_free(edits, list(rules.edits(text)), kept)
            return DecoderOutput(edits, output.unknown)

        return DecoderInput(text, kept, confidences, postprocess)


def _opening(text: str, edit: DecodedEdit) -> DecodedEdit:
    """A word that has lost its first letter starts a sentence if a full stop comes before, though it has no capital."""
    if _SENTENCE_END.match(text, edit.start) and edit.replacements[0].text[1:] == text[edit.start : edit.end]:
        return edit._replace(initial=True)
    return edit


def _with_free(edits: list[DecodedEdit], found: Sequence[DecodedEdit], kept: Sequence[Span]) -> list[DecodedEdit]:
    """The `edits`, and those `found` that touch neither these nor a kept span."""
    if not found:
        return edits
    taken = sorted([*kept, *(edit.span for edit in edits)])
    starts, max_ends = [start for start, _ in taken], list(accumulate((end for _, end in taken), max))
    free = (edit for edit in found if not (index := bisect_right(starts, edit.end)) or max_ends[index - 1] < edit.start)
    return sorted([*edits, *free], key=lambda edit: edit.start)
