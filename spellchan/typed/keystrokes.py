"""Undo, before a text is decoded, what changed its characters rather than its spelling.

Soft hyphens, zero-width characters and ligatures are typography: a word is judged without them, and keeps them unless
it is edited. Letters of another alphabet that look the same, and words typed in the wrong layout, are errors even if
nothing else is. Words in an older orthography stay.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from spellchan.decoding.decoder import Decoder
from spellchan.decoding.pipeline import Confidences, DecoderInput, Span, preprocess_rewritten
from spellchan.text.patterns import pattern

if TYPE_CHECKING:
    from spellchan.decoding.decoder import _Site
    from spellchan.decoding.pipeline import Findings

_INVISIBLE = "\xad\u200b\u200c\u200d\u2060\ufeff"
_LIGATURES = "\ufb00\ufb01\ufb02\ufb03\ufb04\ufb05\ufb06"
_TYPOGRAPHY = pattern(f"\xad[ \t]*[\r\n]|[{_INVISIBLE}{_LIGATURES}]")
_SURE = 0.98
_RAREST_ALONE = -6.0  # log10 frequency that a single word needs to be taken for one in the wrong layout
_SHORTEST_ALONE = 5


class Keystrokes:
    """Frames a text for the decoder. The language's settings are described in docs/model-format.md."""

    def __init__(self, decoder: Decoder, language: Mapping[str, Any]) -> None:
        self._vocabulary, self._fold = decoder.vocabulary, decoder.tokenizer.fold
        self._letters = language["letters"] + language["letters"].upper()
        twins, native = language.get("twin_letters", ("", ""))
        self._twins, self._as_native = twins, str.maketrans(twins, native)
        keys, letters = language.get("other_layout", ("", ""))
        self._layout, self._keys = str.maketrans(keys, letters), keys
        self._foreign = frozenset(language.get("other_layout_words", "").split())
        self._old_spelling, self._regional = language.get("old_spelling"), language.get("regional")
        self._skips_ascii = not (keys or self._regional or any(map(str.isascii, twins)))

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
        retyped = [*self._twinned(text), *self._in_other_layout(text)] if min_confidence <= _SURE else []
        retyped = [word for word in retyped if not self._vocabulary.is_blocked(self._fold(word[2]))]
        if retyped and protect:
            is_protected = bytearray(len(text))
            for start, end in protect:
                start, end = max(start, 0), min(max(end, 0), len(text))
                is_protected[start:end] = b"\1" * (end - start)
            retyped = [word for word in retyped if not any(is_protected[word[0] : word[1]])]
        protect += [word[:2] for word in retyped]
        sites: list[_Site] = [
            (start, end, "non-word", False, 0.0, [(self._fold(word), _SURE, 0.0, 0.0, False, None)])
            for start, end, word in retyped
        ]

        def postprocess(found: "Findings") -> "Findings":
            return self._regional_sites(text, sorted(found[0] + sites) if sites else found[0]), found[1]

        return DecoderInput(text, protect, confidences, postprocess)

    def _regional_sites(self, text: str, sites: list["_Site"]) -> list["_Site"]:
        """A writer who does without a letter, as the Swiss do without ß, is not given it in a correction."""
        if not sites or not self._regional:
            return sites
        letter, instead = self._regional["letters"]
        if letter in text or not re.search(self._regional["sign"], text):
            return sites
        return [(*site[:5], [(one[0].replace(letter, instead), *one[1:]) for one in site[5]]) for site in sites]

    def _twinned(self, text: str) -> Iterator[tuple[int, int, str]]:
        """Known words in which a few letters are their twins from another alphabet."""
        for found in (
            re.finditer(r"(?<![^\s(\"“«])[^\W\d_]{3,48}(?![^\s)\"”».,;:!?]|\.\w)", text)
            if _has_any(text, self._twins)
            else ()
        ):
            twins = sum(letter in self._twins for letter in found[0])
            word = found[0].translate(self._as_native)
            if (
                0 < 2 * twins <= len(word)
                and not word.strip(self._letters)
                and self._vocabulary.knows(self._fold(word))
            ):
                yield *found.span(), word

    def _in_other_layout(self, text: str) -> Iterator[tuple[int, int, str]]:
        """A run of foreign words that all make words of ours on the same keys, with enough letters to be no chance."""
        if not self._keys or not re.search("[a-z]{2}", text):
            return
        chunk = f"[{re.escape(self._keys)}]{{1,48}}+[!?]?"
        for run in re.finditer(rf"(?<![^\s(«]){chunk}(?: {chunk})*+(?![^\s)»])", text):
            words = [self._retyped(found, run.start()) for found in re.finditer(r"[^ !?]+", run[0])]
            sure = [word for word in words if word and text[word[0] : word[1]].lower() not in self._foreign]
            weight = sum(len(word) for _, _, word in sure if self._prior(word) > _RAREST_ALONE)
            if weight >= _SHORTEST_ALONE and 4 * sum(map(bool, words)) >= 3 * len(words):
                yield from filter(None, words)

    def _retyped(self, found: re.Match[str], offset: int) -> tuple[int, int, str] | None:
        """The keys of the comma and the full stop are letters too, so a last one is tried both ways."""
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


def _has_any(text: str, signs: str) -> bool:
    return any(map(text.__contains__, signs))


def _plain(sign: str) -> str:
    if len(sign) > 1:  # a soft hyphen that has ended a line is a hyphen there
        return "-" + sign[1:]
    return "" if sign in _INVISIBLE else unicodedata.normalize("NFKC", sign)
