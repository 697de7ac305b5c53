"""Gender-inclusive forms, such as Lehrer*innen and étudiant·e·s: the endings stay, and the stem is checked.

The decoder reads each as an ordinary word of the same length, Lehrerinnen or étudiants, filled up with blanks.
A correction of that word is kept if it changes the stem alone, and into one that takes these endings.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

from spellchan.decoding.pipeline import Components, Confidences, DecoderInput, Span
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.text.patterns import pattern
from spellchan.text.splicing import spliced

if TYPE_CHECKING:
    from spellchan.decoding.decoder import _Site
    from spellchan.decoding.pipeline import Findings

_LETTERS = pattern(r"[^\W\d_]+")
_MORE_CODE = pattern(r"[\w/\\@=(]|[.:]\w")  # after what only looks like an ending


class _Form(NamedTuple):
    start: int
    stem_end: int
    end: int
    stem: str  # folded, as are the next two
    ending: str  # the first
    tail: str  # what the decoder reads after the stem


class InclusiveForms:
    """Frames a text for the decoder, before the room does. docs/model-format.md describes the settings."""

    def __init__(self, components: Components, settings: Mapping[str, str]) -> None:
        self._preprocess, self._fold, self._knows = (
            components.preprocess,
            components.tokenizer.fold,
            components.decoder.vocabulary.knows,
        )
        self._endings, self._tail = pattern(settings["endings"]), pattern(settings["tail"])
        self._words = pattern(settings.get("words", "(?!)"))

    def __call__(
        self, text: str, min_confidence: float, protect: Iterable[Span], confidences: Confidences
    ) -> DecoderInput:
        forms = list(self._forms(text))
        tails = ((form.stem_end, form.end, self._tail_as_read(text, form)) for form in forms)
        inner = self._preprocess(spliced(text, tails), min_confidence, protect, confidences)

        def form_in(start: int, end: int) -> _Form | None:
            at = bisect_right(forms, start, key=lambda form: form.end)
            return forms[at] if at < len(forms) and forms[at].start < end else None

        def is_right(start: int, end: int) -> bool:
            form = form_in(start, end)
            return self._is_right(form) if form else bool(self._words.fullmatch(self._fold(text[start:end])))

        def postprocess(findings: "Findings") -> "Findings":
            sites, unknown = inner.postprocess(findings)
            sites = [site for site in sites if not is_right(*site[:2])]
            kept = (self._in_stem(site, form) if (form := form_in(*site[:2])) else site for site in sites)
            unknown = [span for span in unknown if not is_right(*span)]
            stems = ((start, form.stem_end if (form := form_in(start, end)) else end) for start, end in unknown)
            return list(filter(None, kept)), list(stems)

        return inner._replace(postprocess=postprocess)

    def _forms(self, text: str) -> Iterator[_Form]:
        done = 0
        for endings in self._endings.finditer(text):
            stem_end, end = endings.span()
            stem = _LETTERS.match(text[max(stem_end - MAX_LENGTH, done) : stem_end][::-1])
            pieces = _LETTERS.findall(self._fold(endings[0]))
            if stem and pieces and not _MORE_CODE.match(text, end):
                start, done = stem_end - stem.end(), end
                folded, tail = self._fold(text[start:stem_end]), self._tail.search("".join(pieces))
                is_new = tail and not folded.endswith(tail[0])
                yield _Form(start, stem_end, end, folded, pieces[0], tail[0] if tail and is_new else "")

    @staticmethod
    def _tail_as_read(text: str, form: _Form) -> str:
        tail = form.tail.upper() if text[form.start : form.stem_end].isupper() else form.tail
        return tail.ljust(form.end - form.stem_end)[: form.end - form.stem_end]

    def _is_right(self, form: _Form) -> bool:
        """A stem need be no word by itself: Kolleg*innen, tou·te·s."""
        return any(self._knows(form.stem + more, compounds=False) for more in ("", form.ending, form.tail))

    def _in_stem(self, site: "_Site", form: _Form) -> "_Site | None":
        def is_stem(text: str) -> bool:
            stem = text.removesuffix(form.tail)
            # An ending may take the place of as many letters as it has: vendeur·euse.
            cuts = range(max(len(stem) - len(form.ending), 1), len(stem) + 1)
            return text.endswith(form.tail) and any(self._knows(stem[:cut] + form.ending) for cut in cuts)

        if site[:2] != (form.start, form.stem_end + len(form.tail)) or not is_stem(site[5][0][0]):
            return None
        options = [(one[0].removesuffix(form.tail), *one[1:]) for one in site[5] if is_stem(one[0])]
        return form.start, form.stem_end, *site[2:5], options
