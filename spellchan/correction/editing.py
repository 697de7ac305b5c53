"""Turn the decoder's output, and the replacements that the user's lists force, into edits of the original text."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Protocol, Self

from spellchan.correction.arguments import checked_usage
from spellchan.correction.informal import ranked_forms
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
from spellchan.decoding.results import DecodedEdit, DecoderOutput, Replacement
from spellchan.decoding.usage import Usage
from spellchan.model.model import Model
from spellchan.text.accents import DECOMPOSED, compose, composed, is_decomposed, stored_like
from spellchan.text.code import code_spans
from spellchan.text.hyphens import stranded_halves
from spellchan.text.lines import LINE_END_IN_PARAGRAPH
from spellchan.text.patterns import pattern
from spellchan.text.sic import marked_sic
from spellchan.text.splicing import blanked, spliced
from spellchan.text.styling import apostrophe_of, restyle

if TYPE_CHECKING:
    from spellchan.orthography.words import Respelling
    from spellchan.rescoring.second_pass import SecondPass

_SPACE_THEN_TEXT, _TEXT_THEN_SPACE = pattern(r" \S"), pattern(r"\S ")
_SPACE_THEN_LETTER = pattern(r" [^\W\d_]")


class WordCheck(Protocol):
    """A check of words that are spelled right, which needs no search."""

    def respellings(self, text: str, words: Sequence[Span]) -> Iterator["Respelling"]: ...

    def respelled(self, text: str) -> str: ...


def respelled(checks: Sequence[WordCheck], replacement: str) -> str:
    for check in checks:
        replacement = check.respelled(replacement)
    return replacement


class EngineParts(Protocol):
    """What is needed of an `Engine`, which itself imports this module."""

    model: Model
    components: Components
    second_pass: "SecondPass | None"
    listed: Mapping[str, tuple[str, str]]
    longest_listed: int
    word_checks: list[WordCheck]


class EditBuilder:
    """Finds the edits of one text. Call `run` before asking for them."""

    def __init__(
        self,
        engine: EngineParts,
        text: str,
        min_confidence: float,
        protect: Iterable[Span] = (),
        word_confidences: Confidences = (),
        usage: Usage | None = None,
    ) -> None:
        catalogue = usage.catalogue if (usage := checked_usage(usage)) and engine.components.rescore_query else None
        self._catalogue = catalogue if catalogue and catalogue.is_query(text) else None
        self._usage = None if self._catalogue else usage
        self._engine, self._text, self._min_confidence = engine, text, min_confidence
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
        self._protect = protect = list(protect) if engine.word_checks or self._catalogue else protect
        if self._is_decomposed:
            self._input = preprocess_rewritten(
                text, DECOMPOSED, compose, engine.components.preprocess, min_confidence, protect, word_confidences
            )
        else:
            self._input = engine.components.preprocess(text, min_confidence, protect, word_confidences)
        self._decoded: Sequence[DecodedEdit] = ()
        self._unknown: Sequence[Span] = ()

    def run(self, *others: "EditBuilder") -> Self:
        """`others` have the same engine and threshold. A second pass is faster with several texts at once."""
        engine, threshold = self._engine, self._min_confidence
        builders: list[EditBuilder] = [self, *others]
        if engine.second_pass:
            outputs = engine.second_pass.decode([(builder._input, builder._usage) for builder in builders], threshold)
            for builder, output in zip(builders, outputs, strict=True):
                builder._take(output)
            return self
        for builder in builders:
            text, protect, confidences, _ = builder._input
            builder._take(engine.components.decoder.decode(text, threshold, protect, confidences, builder._usage))
        return self

    def _take(self, output: DecoderOutput) -> None:
        output = self._input.postprocess(output)
        if self._catalogue and (rescore := self._engine.components.rescore_query):
            output = rescore(self._catalogue, self._text, self._protect, output, self._min_confidence)
        self._decoded, self._unknown = output

    def result(self) -> Result:
        text, edits = self._text, self.edits()
        unknown = tuple([UnknownWord(text[start:end], start) for start, end in self._unknown])
        if self._engine.word_checks:
            recased = {edit.start for edit in edits}
            unknown = tuple(word for word in unknown if word.start not in recased)
        return Result(text, apply_edits(text, edits) if edits else text, edits, unknown)

    def edits(self) -> tuple[Edit, ...]:
        edits = []
        for decoded in self._decoded:
            edit = self._edit(decoded)
            if edit.replacement != edit.original:
                edits.append(edit)
        others = self._listed + self._respellings(edits) if self._engine.word_checks else self._listed
        return tuple(sorted(edits + others, key=lambda edit: edit.start) if others else edits)

    def _respellings(self, edits: Sequence[Edit]) -> list[Edit]:
        text, taken, found = self._text, bytearray(len(self._text)), list[Edit]()
        words = self._engine.components.tokenizer.tokenize(text, self._protect).editable_spans()
        for edit in edits:
            taken[edit.start : edit.end] = b"\1" * (edit.end - edit.start)
        for check in self._engine.word_checks:
            for start, end, new, confidence, kind in check.respellings(text, words):
                if confidence >= self._min_confidence and not any(taken[start:end]):
                    taken[start:end] = b"\1" * (end - start)
                    found.append(Edit(start, end, text[start:end], new, confidence, kind))
        return found

    def corrected(self) -> str:
        """The text with its edits applied. Faster than `result`, as it makes no `Edit` and renders no alternative."""
        if self._listed or self._engine.word_checks:
            return apply_edits(self._text, self.edits())
        return spliced(self._text, [self._splice(one) for one in self._decoded]) if self._decoded else self._text

    def explanations(self) -> list[Explanation]:
        decoded = {one.start: one for one in self._decoded}
        return [
            Explanation(edit, self._candidates(edit, decoded[edit.start]) if edit.start in decoded else ())
            for edit in self.edits()
        ]

    def _edit(self, decoded: DecodedEdit) -> Edit:
        start, end, replacement = self._splice(decoded)
        text, replacements = self._text, decoded.replacements
        before, after = text[start : decoded.start], text[decoded.end : end]  # a space that only a deletion takes
        alternatives = [
            Suggestion(before + self._rendered(decoded, other) + after, other.probability) for other in replacements[1:]
        ]
        probability = replacements[0].probability
        return Edit(start, end, text[start:end], replacement, probability, decoded.kind, tuple(alternatives))

    def _splice(self, decoded: DecodedEdit) -> tuple[int, int, str]:
        """(start, end, replacement), including the white space that goes with a deleted word."""
        start, end, kind = decoded.start, decoded.end, decoded.kind
        if kind == "stray":  # the space after it goes too, or at a line's end the one before
            return (start, end + 1, "") if _SPACE_THEN_TEXT.match(self._text, end) else (start - 1, end, "")
        if kind != "doubled":
            return start, end, self._rendered(decoded, decoded.replacements[0])
        original = self._text[start:end]
        first, *_, second = original.split()  # invisible characters may stand between
        if original == f"{first} {second}":
            return start, end, first
        # A line end between the two is kept. The first word is deleted if no other word would open the second's line.
        if not _SPACE_THEN_LETTER.match(self._text, end) and self._can_take_space_before(start):
            return start - 1, end, original[len(first) : -len(second)] + first
        if LINE_END_IN_PARAGRAPH.match(self._text, end):  # the whole line goes: left empty, it would end the paragraph
            return start, end, first
        return start, end + self._text.startswith(" ", end), original.removesuffix(second)

    def _can_take_space_before(self, start: int) -> bool:
        if start < 2 or not _TEXT_THEN_SPACE.match(self._text, start - 2):
            return False
        before = self._decoded[bisect_left(self._decoded, start - 1, key=attrgetter("end"))]
        return before.end != start - 1 or before.kind not in ("doubled", "stray")  # these may take the space themselves

    def _rendered(self, decoded: DecodedEdit, replacement: Replacement) -> str:
        render, original = self._engine.components.render, self._text[decoded.start : decoded.end]
        written = composed(original) if self._is_decomposed else original
        text = render(written, replacement.text, self._apostrophe, decoded.initial, replacement.is_name)
        text = respelled(self._engine.word_checks, text) if self._engine.word_checks else text
        return stored_like(original, text) if self._is_decomposed else text

    def _candidates(self, edit: Edit, decoded: DecodedEdit) -> tuple[ScoredCandidate, ...]:
        """Each replacement and the words as written, with their scores, likeliest first."""
        components = self._engine.components
        seen = components.tokenizer.fold(composed(edit.original))
        texts = [edit.replacement, *(alternative.text for alternative in edit.alternatives)]
        candidates = []
        for text, one in zip(texts, decoded.replacements, strict=True):
            alignment, rescored = tuple(components.channel.align(one.text, seen)), one.second_pass
            candidates.append(
                _scored(rescored and rescored.new, text, one.probability, -one.channel_cost, one.lm_score, alignment)
            )
        rest = max(1 - sum(candidate.probability for candidate in candidates), 0.0)
        rescored, unchanged = decoded.replacements[0].second_pass, tuple(zip(seen, seen, strict=True))
        candidates.append(_scored(rescored and rescored.old, edit.original, rest, 0.0, decoded.old_lm_score, unchanged))
        return tuple(sorted(candidates, key=lambda candidate: -candidate.probability))

    def _listed_edits(self, protect: list[Span]) -> Iterator[Edit]:
        """Match the lists against runs of whole tokens, longest first, and so never inside an address or a word."""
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
        forms, model = [(right, 1.0)], self._engine.model
        if kind == "informal" and (others := model.settings.get("informal_rivals", {}).get(original.lower())):
            forms = ranked_forms(model, self._engine.listed, text, start, end, [right, *others])
        best, *rest = (Suggestion(self._like(original, form), probability) for form, probability in forms)
        return Edit(start, end, original, best.text, best.probability, kind, tuple(rest))

    def _like(self, original: str, right: str) -> str:
        right = restyle(composed(original), right, self._apostrophe) if right.islower() else right
        return stored_like(original, right) if self._is_decomposed else right


def _scored(second_pass: float | None, *fields: Any) -> ScoredCandidate:
    if second_pass is None:
        return ScoredCandidate(*fields)
    return RescoredCandidate(*fields, second_pass=second_pass)  # type: ignore[misc]


def _is_a_letter_or_a_part(text: str, start: int, end: int) -> bool:
    """The U of U-turn or of `vitamin U` is not the informal spelling of "you"."""
    return "-" in text[max(start - 1, 0) : end + 1] or (end - start == 1 and text[start].isupper())
