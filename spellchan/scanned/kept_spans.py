"""The spans of a scan that are never edited, and that are found before it is tokenised."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from spellchan.decoding.pipeline import Span, plain_tokenizer
from spellchan.model.model import Model
from spellchan.scanned.readability import unreadable_spans
from spellchan.text.splicing import blanked

# The tags and entities of subtitles and exports, whose letters would be taken for misread words.
_TAG = re.compile(r"</?[A-Za-z][A-Za-z\d]{0,11}(?: [^<>=]{1,40}=[^<>]{1,500})? ?/?>|\{\\[^{}]{1,200}\}|&#?\w{2,8};")
# The markers of list items that have lost the space after them: i.will, 8.This. They are found by the full stop.
_MARKER_STOP = re.compile(r"""\.(?<=[\divx]\.)["“”]?[^\W\d_]{3}""")
_MARKER = re.compile(r"(?<![^\r\n])[ \t]*[ivx]{1,4}\.\Z|(?<!\S)\d{1,3}(?:\.\d{1,2}){0,3}\.\Z")
_LONGEST_MARKER = 16
# Parts with digits that hyphens join: a chemical's locants (but-2-ene, 1,2-dibromoethane) or a code (B00K-L1ST-0F10).
_DIGIT_AT_HYPHEN = re.compile(r"-(?:(?<=\d-)[^\W\d_]|[A-Z]*+\d)")
_CHAIN = re.compile(
    r"(?:[^\W\d_]+-\d{1,2}(?:,\d{1,2})*|\d{1,2}(?:,\d{1,2})+)-[^\W\d_]{2}|[A-Z]*\d[A-Z\d]*-[A-Z\d]*\d[A-Z\d]*\b"
)
_CHUNK_START, _CHUNK_END = re.compile(r"[\w,-]*+\Z"), re.compile(r"[\w,-]{0,80}")
_LONGEST_CHUNK = 80
_ALPHANUMERIC = re.compile(r"[^\W_]+")


class KeptSpans:
    def __init__(self, model: Model, words: Iterable[str]) -> None:
        """The vocabulary protects those of the user's `words` that are plain words. The rest are sought as strings."""
        self._tokenizer, self._lexicon = plain_tokenizer(model), model.lexicon
        self._listed: dict[str, set[tuple[int, str]]] = defaultdict(set)  # by their first letters and digits
        for word in map(self._tokenizer.fold, words):
            if not word.isalpha() and (first := _ALPHANUMERIC.search(word)):
                self._listed[first[0]].add((first.start(), word))

    def __call__(self, text: str, protect: Iterable[Span]) -> list[Span]:
        """With the spans that the caller protects."""
        kept = list(protect)
        kept += self.unreadable(text, kept)
        kept += (found.span() for found in _TAG.finditer(text))
        return [*kept, *_list_markers(text), *_chains(text), *(self._listed_spans(text) if self._listed else ())]

    def unreadable(self, text: str, protect: Iterable[Span]) -> list[Span]:
        return unreadable_spans(self._tokenizer, self._lexicon, blanked(text, protect) if protect else text)

    def _listed_spans(self, text: str) -> Iterator[Span]:
        folded = self._tokenizer.fold(text)
        for found in _ALPHANUMERIC.finditer(folded):
            for offset, word in self._listed.get(found[0], ()):
                start, end = found.start() - offset, found.start() - offset + len(word)
                goes_on = word[-1].isalnum() and folded[end : end + 1].isalnum()
                if start >= 0 and folded.startswith(word, start) and not goes_on:
                    yield start, end


def _chains(text: str) -> Iterator[Span]:
    end = 0
    for hyphen in _DIGIT_AT_HYPHEN.finditer(text):
        at = hyphen.start()
        head = _CHUNK_START.search(text, max(at - _LONGEST_CHUNK, end), at) if at >= end else None
        if head and (tail := _CHUNK_END.match(text, at)):
            end = tail.end()
            if _CHAIN.search(text, head.start(), end):
                yield head.start(), end


def _list_markers(text: str) -> Iterator[Span]:
    for stop in _MARKER_STOP.finditer(text):
        marker = _MARKER.search(text, max(stop.start() - _LONGEST_MARKER, 0), stop.start() + 1)
        if marker and not (marker[0][0].isdigit() and stop[0].islower()):  # 1.ondon
            yield marker.span()
