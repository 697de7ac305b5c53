"""Gender-inclusive forms, such as Lehrer*innen and étudiant·e·s: the endings stay, and the stem is checked.

The decoder is given an ordinary word instead, Lehrerinnen or étudiants, padded with blanks so that offsets hold.
A correction of that word is kept if it changes the stem alone, and into one that takes these endings.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from spellchan.decoding.pipeline import Components, Confidences, DecoderInput, Span
from spellchan.decoding.results import DecodedEdit, DecoderOutput
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.text.patterns import pattern
from spellchan.text.splicing import spliced

_LETTERS = pattern(r"[^\W\d_]+")
_MORE_CODE = pattern(r"[\w/\\@=(]|[.:]\w")  # after an ending, shows that the whole is code


class _InclusiveForm(NamedTuple):
    start: int
    stem_end: int
    end: int
    stem: str  # folded, as are the next two
    ending: str  # the first, if there are several
    tail: str  # what the decoder is given after the stem


class InclusiveForms:
    """A preprocessing step that runs before the pipeline's own. docs/model-format.md describes the settings."""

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

        def form_in(start: int, end: int) -> _InclusiveForm | None:
            at = bisect_right(forms, start, key=lambda form: form.end)
            return forms[at] if at < len(forms) and forms[at].start < end else None

        def is_right(start: int, end: int) -> bool:
            form = form_in(start, end)
            return self._is_right(form) if form else bool(self._words.fullmatch(self._fold(text[start:end])))

        def postprocess(output: DecoderOutput) -> DecoderOutput:
            edits, unknown = inner.postprocess(output)
            edits = [edit for edit in edits if not is_right(*edit.span)]
            kept = (self._in_stem(edit, form) if (form := form_in(*edit.span)) else edit for edit in edits)
            unknown = [span for span in unknown if not is_right(*span)]
            stems = ((start, form.stem_end if (form := form_in(start, end)) else end) for start, end in unknown)
            return DecoderOutput(list(filter(None, kept)), list(stems))

        return inner._replace(postprocess=postprocess)

    def _forms(self, text: str) -> Iterator[_InclusiveForm]:
        done = 0
        for endings in self._endings.finditer(text):
            stem_end, end = endings.span()
            stem = _LETTERS.match(text[max(stem_end - MAX_LENGTH, done) : stem_end][::-1])
            pieces = _LETTERS.findall(self._fold(endings[0]))
            if stem and pieces and not _MORE_CODE.match(text, end):
                start, done = stem_end - stem.end(), end
                folded, tail = self._fold(text[start:stem_end]), self._tail.search("".join(pieces))
                is_new = tail and not folded.endswith(tail[0])
                yield _InclusiveForm(start, stem_end, end, folded, pieces[0], tail[0] if tail and is_new else "")

    @staticmethod
    def _tail_as_read(text: str, form: _InclusiveForm) -> str:
        tail = form.tail.upper() if text[form.start : form.stem_end].isupper() else form.tail
        return tail.ljust(form.end - form.stem_end)[: form.end - form.stem_end]

    def _is_right(self, form: _InclusiveForm) -> bool:
        """A stem need not be a word by itself: Kolleg*innen, tou·te·s."""
        return any(self._knows(form.stem + more, compounds=False) for more in ("", form.ending, form.tail))

    def _in_stem(self, edit: DecodedEdit, form: _InclusiveForm) -> DecodedEdit | None:
        """The edit narrowed to the stem, or None if it changes more."""

        def is_stem(text: str) -> bool:
            stem = text.removesuffix(form.tail)
            # An ending may take the place of as many letters as it has: vendeur·euse.
            cuts = range(max(len(stem) - len(form.ending), 1), len(stem) + 1)
            return text.endswith(form.tail) and any(self._knows(stem[:cut] + form.ending) for cut in cuts)

        if edit.span != (form.start, form.stem_end + len(form.tail)) or not is_stem(edit.replacements[0].text):
            return None
        stems = [one._replace(text=one.text.removesuffix(form.tail)) for one in edit.replacements if is_stem(one.text)]
        return edit._replace(end=form.stem_end, replacements=stems)
