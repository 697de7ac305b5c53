"""Wrap a room's parts in what a language's way of writing adds to every channel."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from spellchan.decoding.parts import Confidences, Frame, Parts, Span, Spellings, reframed
from spellchan.model.model import Model

if TYPE_CHECKING:
    from spellchan.decoding.decoder import _Site
    from spellchan.decoding.hyphenation import Hyphenation
    from spellchan.decoding.parts import Findings
    from spellchan.text.conversion import Conversion

_CONTEXT = 30  # characters to each side of a split word


def with_orthography(parts: Parts, model: Model, conversion: "Conversion") -> Parts:
    if "hyphenated" in model.settings:
        from spellchan.decoding.hyphenation import Hyphenation

        parts = _with_hyphens(parts, Hyphenation(parts.decoder.vocabulary, model.settings))
    if "inclusive" in model.settings:
        from spellchan.decoding.inclusive import InclusiveForms

        parts = parts._replace(frame=InclusiveForms(parts, model.settings["inclusive"]))
    return parts._replace(frame=partial(_converted, parts, conversion)) if conversion else parts


def _converted(
    parts: Parts, conversion: "Conversion", text: str, least: float, protect: Iterable[Span], confidences: Confidences
) -> Frame:
    return reframed(text, conversion.pattern, conversion.read, parts.frame, least, protect, confidences)


def _with_hyphens(parts: Parts, hyphenation: "Hyphenation") -> Parts:
    """A word that is split gets the hyphen that it has lost, if it is not a blank. Nor is one of its parts dropped."""

    def tied(text: str, site: "_Site") -> "_Site":
        start, end = site[:2]
        before, after = map(parts.tokenizer.fold, (text[max(start - _CONTEXT, 0) : start], text[end : end + _CONTEXT]))
        options = [(hyphenation.hyphenated(one[0], before, after), *one[1:]) for one in site[5]]
        written, best = parts.tokenizer.fold(text[start:end]), options[0]
        whole = hyphenation.restored(written, best[0], before, after) if site[2] == "non-word" else None
        if whole and not parts.decoder.vocabulary.withholds(whole, before, after):
            options = [(whole, *best[1:]), *(one for one in options[1:] if one[0] != whole)]
        return *site[:5], options

    def frame(text: str, min_confidence: float, protect: Iterable[Span], confidences: Confidences) -> Frame:
        inner = parts.frame(text, min_confidence, protect, confidences)

        def restore(findings: "Findings") -> "Findings":
            sites, unknown = inner.restore(findings)
            return [tied(text, site) for site in sites], unknown

        return inner._replace(restore=restore)

    def suggest(word: str, top: int) -> Spellings:
        return [(hyphenation.hyphenated(text), probability) for text, probability in parts.suggest(word, top)]

    return parts._replace(frame=frame, suggest=suggest)
