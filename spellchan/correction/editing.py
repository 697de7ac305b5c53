"""Turn what the decoder found, and what the user's lists force, into edits of the original text."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Protocol, Self

from spellchan.correction.records import record
from spellchan.correction.results import (
    Edit,
    Explanation,
    RescoredCandidate,
    Result,
    ScoredCandidate,
    Suggestion,
    UnknownWord,
    apply_edits,
)
from spellchan.decoding.pipeline import Components, Confidences, Span, preprocess_rewritten
from spellchan.decoding.usage import Usage
from spellchan.text.accents import DECOMPOSED, compose, composed, is_decomposed, stored_like
from spellchan.text.code import code_spans
from spellchan.text.hyphens import stranded_halves
from spellchan.text.lines import LINE_END_IN_PARAGRAPH
from spellchan.text.patterns import pattern
from spellchan.text.sic import marked_sic
from spellchan.text.splicing import blanked, spliced
from spellchan.text.styling import apostrophe_of, restyle

if TYPE_CHECKING:
    from spellchan.decoding.decoder import _Site

if TYPE_CHECKING:
    from spellchan.rescoring.second_pass import SecondPass

_SPACE_THEN_TEXT, _TEXT_THEN_SPACE = pattern(r" \S"), pattern(r"\S ")
_SPACE_THEN_LETTER = pattern(r" [^\W\d_]")


class EngineParts(Protocol):
    """What is needed of an `Engine`, which itself imports this module."""

    components: Components
    second_pass: "SecondPass | None"
    listed: Mapping[str, tuple[str, str]]
    longest_listed: int


class EditBuilder:
    """Finds the edits of one text. It has none until it has been through `run`."""

    def __init__(
        self,
        engine: EngineParts,
        text: str,
        min_confidence: float,
        protect: Iterable[Span] = (),
        word_confidences: Confidences = (),
        usage: Usage | None = None,
    ) -> None:
        self._engine, self._text, self._min_confidence, self._usage = engine, text, min_confidence, usage
        self._apostrophe, self._is_decomposed = apostrophe_of(text), is_decomposed(text)
        self._listed: list[Edit] = []
        if "`" in text or "~" in text:
            protect = [*protect, *code_spans(text)]
        if "-" in text or not text.isascii():
            protect = [*protect, *stranded_halves(text)]
        if "[" in text or "(" in text or not text.isascii():
            protect = [*protect, *marked_sic(text)]
        if engine.listed:
            protect = list(protect)
            self._listed = list(self._listed_edits(protect))
            protect += [(edit.start, edit.end) for edit in self._listed]
            self._listed = [edit for edit in self._listed if edit.replacement != edit.original]
        if self._is_decomposed:
            self._input = preprocess_rewritten(
                text, DECOMPOSED, compose, engine.components.preprocess, min_confidence, protect, word_confidences
            )
        else:
            self._input = engine.components.preprocess(text, min_confidence, protect, word_confidences)
        self._sites: Sequence[_Site] = ()
        self._unknown: Sequence[Span] = ()

    def run(self, *others: "EditBuilder") -> Self:
        """`others` have the same engine and threshold. A second pass is faster with several texts at once."""
        engine, threshold = self._engine, self._min_confidence
        editors: list[EditBuilder] = [self, *others]
        if engine.second_pass:
            found = engine.second_pass.find([(editor._input, editor._usage) for editor in editors], threshold)
            for editor, findings in zip(editors, found, strict=True):
                editor._sites, editor._unknown = editor._input.postprocess(findings)
            return self
        for editor in editors:
            text, protect, confidences, postprocess = editor._input
            findings = engine.components.decoder.decode(text, threshold, protect, confidences, editor._usage)
            editor._sites, editor._unknown = postprocess(findings)
        return self

    def result(self) -> Result:
        text, edits = self._text, self.edits()
        unknown = tuple([UnknownWord(text[start:end], start) for start, end in self._unknown])
        return record(Result, text, apply_edits(text, edits) if edits else text, edits, unknown)

    def edits(self) -> tuple[Edit, ...]:
        edits = []
        for site in self._sites:
            edit = self._edit(site)
            if edit.replacement != edit.original:
                edits.append(edit)
        return tuple(sorted(edits + self._listed, key=lambda edit: edit.start) if self._listed else edits)

    def corrected(self) -> str:
        """As applying `edits`, without the cost of their records and alternatives."""
        if self._listed:
            return apply_edits(self._text, self.edits())
        return spliced(self._text, [self._splice(site) for site in self._sites]) if self._sites else self._text

    def explanations(self) -> list[Explanation]:
        sites = {site[0]: site for site in self._sites}
        return [
            Explanation(edit, self._candidates(edit, sites[edit.start]) if edit.start in sites else ())
            for edit in self.edits()
        ]

    def _edit(self, site: "_Site") -> Edit:
        start, end, replacement = self._splice(site)
        word_start, word_end, kind, initial, _, options = site
        written = self._text[word_start:word_end]
        before, after = self._text[start:word_start], self._text[word_end:end]  # a space that only a removal takes
        alternatives = [
            record(Suggestion, before + self._rendered(written, text, initial, is_name) + after, probability)
            for text, probability, _, _, is_name, _ in options[1:]
        ]
        return record(Edit, start, end, self._text[start:end], replacement, options[0][1], kind, tuple(alternatives))

    def _splice(self, site: "_Site") -> tuple[int, int, str]:
        start, end, kind, initial, _, options = site
        original = self._text[start:end]
        if kind != "doubled":
            replacement = self._rendered(original, options[0][0], initial, options[0][4])
            if kind != "stray":
                return start, end, replacement
            # A space goes too: the one after it, or at a line's end the one before.
            return (start, end + 1, "") if _SPACE_THEN_TEXT.match(self._text, end) else (start - 1, end, "")
        first, *_, second = original.split()  # invisible characters may stand between
        if original == f"{first} {second}":
            return start, end, first
        # The line end between the two stays. The first goes if no other word would open the second's line.
        if not _SPACE_THEN_LETTER.match(self._text, end) and self._can_take_space_before(start):
            return start - 1, end, original[len(first) : -len(second)] + first
        if LINE_END_IN_PARAGRAPH.match(self._text, end):  # the line has to go, since an empty one would end that
            return start, end, first
        return start, end + self._text.startswith(" ", end), original.removesuffix(second)

    def _can_take_space_before(self, start: int) -> bool:
        if start < 2 or not _TEXT_THEN_SPACE.match(self._text, start - 2):
            return False
        before = self._sites[bisect_left(self._sites, start - 1, key=itemgetter(1))]
        return before[1] != start - 1 or before[2] not in ("doubled", "stray")  # which may take it themselves

    def _rendered(self, original: str, folded: str, initial: bool, is_name: bool) -> str:
        render = self._engine.components.render
        if not self._is_decomposed:
            return render(original, folded, self._apostrophe, initial, is_name)
        return stored_like(original, render(composed(original), folded, self._apostrophe, initial, is_name))

    def _candidates(self, edit: Edit, site: "_Site") -> tuple[ScoredCandidate, ...]:
        old_score, options = site[4:]
        seen, align = (
            self._engine.components.tokenizer.fold(composed(edit.original)),
            self._engine.components.channel.align,
        )
        texts = [edit.replacement, *(alternative.text for alternative in edit.alternatives)]
        candidates = [
            _scored(deep and deep.new, text, probability, -cost, score, tuple(align(folded, seen)))
            for text, (folded, probability, cost, score, _, deep) in zip(texts, options, strict=True)
        ]
        rest = max(1 - sum(candidate.probability for candidate in candidates), 0.0)
        deep, unchanged = options[0][5], tuple(zip(seen, seen, strict=True))
        candidates.append(_scored(deep and deep.old, edit.original, rest, 0.0, old_score, unchanged))
        return tuple(sorted(candidates, key=lambda candidate: -candidate.probability))

    def _listed_edits(self, protect: list[Span]) -> Iterator[Edit]:
        """Match the lists against runs of whole tokens, longest first, so never within an address or a word."""
        text, engine = self._text, self._engine
        folded = engine.components.tokenizer.fold(text)
        if protect:
            folded = blanked(folded, protect, "\0")
        spans = engine.components.tokenizer.tokenize(text, protect).spans()
        done = 0
        for first, (start, _) in enumerate(spans):
            for _, end in reversed(spans[first : first + engine.longest_listed] if start >= done else ()):
                if (written := composed(folded[start:end])) in engine.listed:
                    if edit := self._listed_edit(start, end, engine.listed[written]):
                        yield edit
                        done = end
                    break

    def _listed_edit(self, start: int, end: int, listing: tuple[str, str]) -> Edit | None:
        (right, kind), text = listing, self._text
        original = text[start:end]
        if kind == "informal" and _is_a_letter_or_a_part(text, start, end):
            return None
        if right.islower():
            right = restyle(composed(original), right, self._apostrophe)
        right = stored_like(original, right) if self._is_decomposed else right
        return Edit(start, end, original, right, 1.0, kind)


def _scored(second_pass: float | None, *fields: Any) -> ScoredCandidate:
    if second_pass is None:
        return ScoredCandidate(*fields)
    return RescoredCandidate(*fields, second_pass=second_pass)  # type: ignore[misc]


def _is_a_letter_or_a_part(text: str, start: int, end: int) -> bool:
    """The U of U-turn or of `vitamin U` is no informal you."""
    return "-" in text[max(start - 1, 0) : end + 1] or (end - start == 1 and text[start].isupper())
