"""Wrap a pipeline in the steps that a language's orthography adds to every channel."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from spellchan.decoding.pipeline import Components, Confidences, DecoderInput, Span, Spellings, preprocess_rewritten
from spellchan.decoding.results import DecodedEdit, DecoderOutput
from spellchan.model.model import Model

if TYPE_CHECKING:
    from spellchan.orthography.hyphenation import Hyphenation
    from spellchan.text.conversion import Conversion

_CONTEXT = 30  # characters to each side of a split word


def with_orthography(components: Components, model: Model, conversion: "Conversion") -> Components:
    if "hyphenated" in model.settings:
        from spellchan.orthography.hyphenation import Hyphenation

        components = _with_hyphens(components, Hyphenation(components.decoder.vocabulary, model.settings))
    if "inclusive" in model.settings:
        from spellchan.orthography.inclusive import InclusiveForms

        components = components._replace(preprocess=InclusiveForms(components, model.settings["inclusive"]))
    return components._replace(preprocess=partial(_converted, components, conversion)) if conversion else components


def _converted(
    components: Components,
    conversion: "Conversion",
    text: str,
    min_confidence: float,
    protect: Iterable[Span],
    confidences: Confidences,
) -> DecoderInput:
    return preprocess_rewritten(
        text, conversion.pattern, conversion.read, components.preprocess, min_confidence, protect, confidences
    )


def _with_hyphens(components: Components, hyphenation: "Hyphenation") -> Components:
    """Restore lost hyphens: in the blanks of a split word, and instead of an edit that would drop one of its parts."""

    fold, is_blocked = components.tokenizer.fold, components.decoder.vocabulary.is_blocked

    def hyphenated(text: str, edit: DecodedEdit) -> DecodedEdit:
        start, end = edit.span
        before, after = fold(text[max(start - _CONTEXT, 0) : start]), fold(text[end : end + _CONTEXT])
        best, *others = [
            one._replace(text=hyphenation.hyphenated(one.text, before, after)) for one in edit.replacements
        ]
        if edit.kind == "non-word":
            whole = hyphenation.restored(fold(text[start:end]), best.text, before, after)
            if whole and not is_blocked(whole, before, after):
                best, others = best._replace(text=whole), [one for one in others if one.text != whole]
        return edit._replace(replacements=[best, *others])

    def preprocess(text: str, min_confidence: float, protect: Iterable[Span], confidences: Confidences) -> DecoderInput:
        inner = components.preprocess(text, min_confidence, protect, confidences)

        def postprocess(output: DecoderOutput) -> DecoderOutput:
            edits, unknown = inner.postprocess(output)
            return DecoderOutput([hyphenated(text, edit) for edit in edits], unknown)

        return inner._replace(postprocess=postprocess)

    def suggest(word: str, top: int) -> Spellings:
        return [(hyphenation.hyphenated(text), probability) for text, probability in components.suggest(word, top)]

    return components._replace(preprocess=preprocess, suggest=suggest)
