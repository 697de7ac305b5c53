"""Preprocess typed text: deal with what changed its characters rather than its spelling.

Soft hyphens, zero-width characters and ligatures are typography: a word is judged without them, and keeps them unless
it is edited. Homoglyphs from another alphabet, and words typed in the wrong keyboard layout, are corrected by rule,
and so are spaces for hyphens. Words in an older orthography are protected.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from spellchan.decoding.decoder import Decoder
from spellchan.decoding.pipeline import Confidences, DecoderInput, Span, preprocess_rewritten
from spellchan.decoding.results import DecodedEdit, DecoderOutput, Replacement
from spellchan.lexicon.lexicon import Flag
from spellchan.orthography.lost_hyphens import lost_hyphens
from spellchan.text.patterns import pattern

_INVISIBLE = "\xad\u200b\u200c\u200d\u2060\ufeff"
_LIGATURES = "\ufb00\ufb01\ufb02\ufb03\ufb04\ufb05\ufb06"
_TYPOGRAPHY = pattern(f"\xad[ \t]*[\r\n]|[{_INVISIBLE}{_LIGATURES}]")
_CONFIDENCE = 0.98  # of the edits made by rule
# Text is taken to be in the wrong layout if it gives this many letters of words above this log10 frequency.
_MIN_LETTERS, _MIN_PRIOR = 5, -6.0


class TypedPreprocessor:
    """`Components.preprocess` for typed text. The language's settings are described in docs/model-format.md."""

    def __init__(self, decoder: Decoder, language: Mapping[str, Any]) -> None:
        self._vocabulary, self._fold = decoder.vocabulary, decoder.tokenizer.fold
        self._letters = language["letters"] + language["letters"].upper()
        homoglyphs, native = language.get("twin_letters", ("", ""))
        self._homoglyphs, self._as_native = homoglyphs, str.maketrans(homoglyphs, native)
        keys, letters = language.get("other_layout", ("", ""))
        self._layout, self._keys = str.maketrans(keys, letters), keys
        self._foreign = frozenset(language.get("other_layout_words", "").split())
        self._old_spelling, self._regional = language.get("old_spelling"), language.get("regional")
        self._hyphens = lost_hyphens(language["language"])
        self._skips_ascii = not (keys or self._regional or self._hyphens or any(map(str.isascii, homoglyphs)))

    def __call__(
        self, text: str, min_confidence: float, protect: Iterable[Span], confidences: Confidences
    ) -> DecoderInput:
        if self._skips_ascii and text.isascii():
            return DecoderInput(text, protect, confidences)
        if not _has_any(text, _INVISIBLE + _LIGATURES):
            return self._with_retyped(text, min_confidence, protect, confidences)
        return preprocess_rewritten(
            text, _TYPOGRAPHY, _plain, self._with_retyped, min_confidence, protect, confidences, _INVISIBLE
        )

    def _with_retyped(
        self, text: str, min_confidence: float, given: Iterable[Span], confidences: Confidences
    ) -> DecoderInput:
        protect = list(given)
        if self._old_spelling and re.search(self._old_spelling["sign"], text):
            protect += [found.span() for found in re.finditer(self._old_spelling["words"], text)]
        retyped = [*self._with_homoglyphs(text), *self._in_other_layout(text)] if min_confidence <= _CONFIDENCE else []
        retyped = [word for word in retyped if not self._vocabulary.is_blocked(self._fold(word[2]))]
        ruled = [
            DecodedEdit.by_rule(start, end, "non-word", self._fold(word), _CONFIDENCE) for start, end, word in retyped
        ]
        by_rule, hyphens = (
            _outside(text, protect, ruled),
            _outside(text, protect, self._hyphenated(text, min_confidence)),
        )
        protect += [edit.span for edit in by_rule]

        def postprocess(output: DecoderOutput) -> DecoderOutput:
            edits = sorted(output.edits + by_rule) if by_rule else output.edits
            if hyphens:
                edits = sorted(edits + _outside(text, [edit.span for edit in edits], hyphens))
            if edits and self._regional:
                edits = self._in_regional_spelling(text, edits, self._regional)
            return output if edits is output.edits else DecoderOutput(edits, output.unknown)

        return DecoderInput(text, protect, confidences, postprocess)

    def _in_regional_spelling(
        self, text: str, edits: list[DecodedEdit], regional: Mapping[str, Any]
    ) -> list[DecodedEdit]:
        """A writer who does without a letter, as the Swiss do without ß, is not given it. Any other writer is."""
        letter, instead = regional["letters"]
        does_without = letter not in text and re.search(regional["sign"], text)

        def respelled(word: str) -> str:
            if does_without:
                return word.replace(letter, instead)
            standard = word.replace(instead, letter)
            is_variant = standard != word and self._vocabulary.entry(word)["flags"] & Flag.INFORMAL
            return standard if is_variant and self._vocabulary.entry(standard)["flags"] == Flag.SUGGESTED else word

        def distinct(edit: DecodedEdit) -> list[Replacement]:
            found: dict[str, Replacement] = {}
            for one in edit.replacements:
                found.setdefault(word := respelled(one.text), one._replace(text=word))
            return list(found.values())

        return [edit._replace(replacements=distinct(edit)) for edit in edits]

    def _hyphenated(self, text: str, min_confidence: float) -> list[DecodedEdit]:
        return [
            DecodedEdit.by_rule(start, end, "merge", self._fold(text[start:end]).replace(" ", "-"), probability)
            for start, end, probability in (self._hyphens.find(text) if self._hyphens else ())
            if probability >= min_confidence
        ]

    def _with_homoglyphs(self, text: str) -> Iterator[tuple[int, int, str]]:
        """Known words in which a few letters are replaced by homoglyphs from another alphabet."""
        for found in (
            re.finditer(r"(?<![^\s(\"“«])[^\W\d_]{3,48}(?![^\s)\"”».,;:!?]|\.\w)", text)
            if _has_any(text, self._homoglyphs)
            else ()
        ):
            homoglyphs = sum(letter in self._homoglyphs for letter in found[0])
            word = found[0].translate(self._as_native)
            if (
                0 < 2 * homoglyphs <= len(word)
                and not word.strip(self._letters)
                and self._vocabulary.knows(self._fold(word))
            ):
                yield *found.span(), word

    def _in_other_layout(self, text: str) -> Iterator[tuple[int, int, str]]:
        """Runs of strings that spell known words on the same keys of our layout, too long to do so by chance."""
        if not self._keys or not re.search("[a-z]{2}", text):
            return
        chunk = f"[{re.escape(self._keys)}]{{1,48}}+[!?]?"
        for run in re.finditer(rf"(?<![^\s(«]){chunk}(?: {chunk})*+(?![^\s)»])", text):
            words = [self._retyped(found, run.start()) for found in re.finditer(r"[^ !?]+", run[0])]
            sure = [word for word in words if word and text[word[0] : word[1]].lower() not in self._foreign]
            letters = sum(len(word) for _, _, word in sure if self._prior(word) > _MIN_PRIOR)
            if letters >= _MIN_LETTERS and 4 * sum(map(bool, words)) >= 3 * len(words):
                yield from filter(None, words)

    def _retyped(self, found: re.Match[str], offset: int) -> tuple[int, int, str] | None:
        """The comma and full stop keys are letters in our layout, so a final one is tried both ways."""
        for typed in (found[0], found[0].rstrip(".,;:")):
            word = typed.translate(self._layout)
            if (
                re.search("[a-zA-Z]", typed)
                and typed[1:] == typed[1:].lower()
                and self._vocabulary.knows(self._fold(word))
            ):
                return offset + found.start(), offset + found.start() + len(typed), word
        return None

    def _prior(self, word: str) -> float:
        return float(self._vocabulary.entry(self._fold(word))["prior"])


def _outside(text: str, spans: Sequence[Span], edits: list[DecodedEdit]) -> list[DecodedEdit]:
    """The edits that touch none of the spans."""
    if not (edits and spans):
        return edits
    is_covered = bytearray(len(text))
    for start, end in spans:
        start, end = max(start, 0), min(max(end, 0), len(text))
        is_covered[start:end] = b"\1" * (end - start)
    return [edit for edit in edits if not any(is_covered[edit.start : edit.end])]


def _has_any(text: str, characters: str) -> bool:
    return any(map(text.__contains__, characters))


def _plain(sign: str) -> str:
    if len(sign) > 1:  # a soft hyphen that has ended a line is a hyphen there
        return "-" + sign[1:]
    return "" if sign in _INVISIBLE else unicodedata.normalize("NFKC", sign)
