"""Wrap a room's parts in what a language's way of writing adds to every channel."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from spellchan.decoding.pipeline import Components, Confidences, DecoderInput, Span, Spellings, preprocess_rewritten
from spellchan.model.model import Model

if TYPE_CHECKING:
    from spellchan.decoding.decoder import _Site
    from spellchan.decoding.pipeline import Findings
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
    least: float,
    protect: Iterable[Span],
    confidences: Confidences,
) -> DecoderInput:
    return preprocess_rewritten(
        text, conversion.pattern, conversion.read, components.preprocess, least, protect, confidences
    )


def _with_hyphens(components: Components, hyphenation: "Hyphenation") -> Components:
    """A word that is split gets the hyphen that it has lost, if it is not a blank. Nor is one of its parts dropped."""

    def tied(text: str, site: "_Site") -> "_Site":
        start, end = site[:2]
        before, after = map(
            components.tokenizer.fold, (text[max(start - _CONTEXT, 0) : start], text[end : end + _CONTEXT])
        )
        options = [(hyphenation.hyphenated(one[0], before, after), *one[1:]) for one in site[5]]
        written, best = components.tokenizer.fold(text[start:end]), options[0]
        whole = hyphenation.restored(written, best[0], before, after) if site[2] == "non-word" else None
        if whole and not components.decoder.vocabulary.is_blocked(whole, before, after):
            options = [(whole, *best[1:]), *(one for one in options[1:] if one[0] != whole)]
        return *site[:5], options

    def preprocess(text: str, min_confidence: float, protect: Iterable[Span], confidences: Confidences) -> DecoderInput:
        inner = components.preprocess(text, min_confidence, protect, confidences)

        def postprocess(findings: "Findings") -> "Findings":
            sites, unknown = inner.postprocess(findings)
            return [tied(text, site) for site in sites], unknown

        return inner._replace(postprocess=postprocess)

    def suggest(word: str, top: int) -> Spellings:
        return [(hyphenation.hyphenated(text), probability) for text, probability in components.suggest(word, top)]

    return components._replace(preprocess=preprocess, suggest=suggest)
