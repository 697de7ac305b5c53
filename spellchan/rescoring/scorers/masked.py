"""Score readings with a masked model: hide the tokens that they differ in, and see how likely each is there.

A place is masked once for each length in tokens among its readings, with a short window of text on either side.
"""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import tokenizers

from spellchan.model.tables import read_tables
from spellchan.rescoring.scorers.cache import converted
from spellchan.rescoring.scorers.files import FACTS, HEAD, TOKENIZER
from spellchan.rescoring.scorers.network import MaskedInput, Network
from spellchan.rescoring.scorers.scorer import CandidateScores, OnProgress, Score, ScoringRequest

_MOST_MASKS = 8


class _Cut(NamedTuple):
    """A text's tokens, of which `head` lie wholly before the place in question, and `tail` wholly after it."""

    tokens: list[int]
    head: int
    tail: int


class _Hidden(NamedTuple):
    query: MaskedInput
    tokens: tuple[int, ...]


class _Plan(NamedTuple):
    new: _Hidden
    old: _Hidden | None
    old_length: int


class MaskedScorer:
    kind = "masked"

    def __init__(self, source: str | Path) -> None:
        if not hasattr(tokenizers.Encoding, "offsets"):  # another package's upgrade can bring such a release
            raise ImportError(name="tokenizers<1")
        folder, files = converted(source)
        self._facts = json.loads(bytes(files[FACTS]))
        self.fingerprint: str = self._facts["fingerprint"]
        self._special = frozenset(self._facts["special"])
        self._tokenizer = tokenizers.Tokenizer.from_buffer(bytes(files[TOKENIZER]))
        self._tokenizer.encode_special_tokens = True  # as any other text
        self.network = Network(folder, read_tables(files[HEAD]), self._facts["epsilon"])

    def score(self, requests: Sequence[ScoringRequest], on_progress: OnProgress | None = None) -> list[CandidateScores]:
        plans, network = [list(self._plans(request)) for request in requests], self.network
        hidden = (one for some in plans for plan in some if plan for one in (plan.new, plan.old) if one)
        predictions = network.predict(list(dict.fromkeys(one.query for one in hidden)), on_progress)

        def score_of(new: _Hidden, old: _Hidden | None, old_length: int) -> Score:
            return Score(
                network.log_probability(predictions[new.query], new.tokens),
                network.log_probability(predictions[old.query], old.tokens) if old else None,
                len(new.tokens),
                old_length,
                network.log_probability(predictions[new.query]),
            )

        return [[score_of(*plan) if plan else None for plan in some] for some in plans]

    def _plans(self, request: ScoringRequest) -> Iterator[_Plan | None]:
        written = self._cut(request, request.written)
        for candidate in request.candidates:
            cut = self._cut(request, candidate)
            head, tail = _shared(cut, written if request.scores_written else cut)
            new = self._hidden(cut, head, tail, request.window)
            if not request.scores_written:
                yield new and _Plan(new, None, len(written.tokens) - written.head - written.tail)
            elif (old := self._hidden(written, head, tail, request.window)) and new and new != old:
                yield _Plan(new, old, len(old.tokens))
            else:
                yield None

    def _cut(self, request: ScoringRequest, candidate: str) -> _Cut:
        before = request.before if candidate else request.before.removesuffix(" ")
        encoding = self._tokenizer.encode(before + candidate + request.after, add_special_tokens=False)
        start, end, offsets = len(before), len(before) + len(candidate), encoding.offsets
        head = sum(first < start and last <= start for first, last in offsets)
        tail = sum(first >= end for first, _ in offsets[head:])
        # Some vocabularies hold their special tokens as ordinary pieces too.
        return _Cut([self._facts["unknown"] if token in self._special else token for token in encoding.ids], head, tail)

    def _hidden(self, cut: _Cut, head: int, tail: int, window: int) -> _Hidden | None:
        facts, end = self._facts, len(cut.tokens) - tail
        hidden = tuple(cut.tokens[head:end])
        if not 0 < len(hidden) <= _MOST_MASKS or facts["unknown"] in hidden:
            return None
        reach = min(window, (facts["longest"] - _MOST_MASKS - 2) // 2)
        before = (facts["first"], *cut.tokens[max(head - reach, 0) : head])
        tokens = (*before, *[facts["mask"]] * len(hidden), *cut.tokens[end : end + reach], facts["last"])
        return _Hidden(MaskedInput(tokens, len(before), len(hidden)), hidden)


def _shared(one: _Cut, other: _Cut) -> tuple[int, int]:
    """How many tokens at either end are the same in both. A change can move the cuts in the text around it."""
    head = tail = 0
    while head < min(one.head, other.head) and one.tokens[head] == other.tokens[head]:
        head += 1
    while tail < min(one.tail, other.tail) and one.tokens[-1 - tail] == other.tokens[-1 - tail]:
        tail += 1
    if head + tail == min(len(one.tokens), len(other.tokens)):  # a word is removed, so its neighbour stands in
        return (head, tail - 1) if tail else (max(head - 1, 0), 0)
    return head, tail
