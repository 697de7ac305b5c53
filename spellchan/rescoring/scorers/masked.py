"""Score candidates with a masked language model, such as BERT.

The subwords in which a candidate differs from the written text are masked, with a short window of context on each side.
The candidate's score is the sum of the log probabilities of its subwords at the masks. Candidates with the same number
of subwords share one masked forward pass.
"""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import tokenizers

from spellchan.model.tables import read_tables
from spellchan.rescoring.scorers.cache import converted
from spellchan.rescoring.scorers.files import HEAD, METADATA, TOKENIZER
from spellchan.rescoring.scorers.network import MaskedInput, MaskedNetwork
from spellchan.rescoring.scorers.scorer import CandidateScores, OnProgress, Score, ScoringRequest

_MAX_MASKS = 8


class _Tokenised(NamedTuple):
    """A text's subwords. The first `head` lie wholly before the candidate, and the last `tail` wholly after it."""

    tokens: list[int]
    head: int
    tail: int


class _Masked(NamedTuple):
    """The model's input, and the tokens that its masks hide."""

    masked_input: MaskedInput
    tokens: tuple[int, ...]


class _Comparison(NamedTuple):
    """What to score for one candidate. `old` is the written text, if that is scored too."""

    new: _Masked
    old: _Masked | None
    old_length: int


class MaskedScorer:
    kind = "masked"

    def __init__(self, source: str | Path) -> None:
        if not hasattr(tokenizers.Encoding, "offsets"):  # another package's upgrade can bring such a release
            raise ImportError(name="tokenizers<1")
        folder, files = converted(source)
        self._metadata = json.loads(bytes(files[METADATA]))
        self.fingerprint: str = self._metadata["fingerprint"]
        self._special = frozenset(self._metadata["special"])
        self._tokenizer = tokenizers.Tokenizer.from_buffer(bytes(files[TOKENIZER]))
        self._tokenizer.encode_special_tokens = True  # "[MASK]" in a user's text is tokenised as ordinary text
        self.network = MaskedNetwork(folder, read_tables(files[HEAD]), self._metadata["epsilon"])

    def score(self, requests: Sequence[ScoringRequest], on_progress: OnProgress | None = None) -> list[CandidateScores]:
        comparisons, network = [list(self._comparisons(request)) for request in requests], self.network
        masked = (one for some in comparisons for pair in some if pair for one in (pair.new, pair.old) if one)
        predictions = network.predict(list(dict.fromkeys(one.masked_input for one in masked)), on_progress)

        def score_of(new: _Masked, old: _Masked | None, old_length: int) -> Score:
            return Score(
                network.log_probability(predictions[new.masked_input], new.tokens),
                network.log_probability(predictions[old.masked_input], old.tokens) if old else None,
                len(new.tokens),
                old_length,
                network.log_probability(predictions[new.masked_input]),
            )

        return [[score_of(*comparison) if comparison else None for comparison in some] for some in comparisons]

    def _comparisons(self, request: ScoringRequest) -> Iterator[_Comparison | None]:
        written = self._tokenise(request, request.written)
        for candidate in request.candidates:
            tokenised = self._tokenise(request, candidate)
            head, tail = _common_ends(tokenised, written if request.scores_written else tokenised)
            new = self._mask(tokenised, head, tail, request.window)
            if not request.scores_written:
                yield new and _Comparison(new, None, len(written.tokens) - written.head - written.tail)
            elif (old := self._mask(written, head, tail, request.window)) and new and new != old:
                yield _Comparison(new, old, len(old.tokens))
            else:
                yield None

    def _tokenise(self, request: ScoringRequest, candidate: str) -> _Tokenised:
        before = request.before if candidate else request.before.removesuffix(" ")
        encoding = self._tokenizer.encode(before + candidate + request.after, add_special_tokens=False)
        start, end, offsets = len(before), len(before) + len(candidate), encoding.offsets
        head = sum(first < start and last <= start for first, last in offsets)
        tail = sum(first >= end for first, _ in offsets[head:])
        # Some vocabularies hold their special tokens as ordinary pieces too.
        return _Tokenised(
            [self._metadata["unknown"] if token in self._special else token for token in encoding.ids], head, tail
        )

    def _mask(self, tokenised: _Tokenised, head: int, tail: int, window: int) -> _Masked | None:
        metadata, end = self._metadata, len(tokenised.tokens) - tail
        targets = tuple(tokenised.tokens[head:end])
        if not 0 < len(targets) <= _MAX_MASKS or metadata["unknown"] in targets:
            return None
        reach = min(window, (metadata["longest"] - _MAX_MASKS - 2) // 2)
        before = (metadata["first"], *tokenised.tokens[max(head - reach, 0) : head])
        tokens = (*before, *[metadata["mask"]] * len(targets), *tokenised.tokens[end : end + reach], metadata["last"])
        return _Masked(MaskedInput(tokens, len(before), len(targets)), targets)


def _common_ends(one: _Tokenised, other: _Tokenised) -> tuple[int, int]:
    """How many tokens at each end both have in common. A candidate can change how its neighbours are tokenised."""
    head = tail = 0
    while head < min(one.head, other.head) and one.tokens[head] == other.tokens[head]:
        head += 1
    while tail < min(one.tail, other.tail) and one.tokens[-1 - tail] == other.tokens[-1 - tail]:
        tail += 1
    if head + tail == min(len(one.tokens), len(other.tokens)):  # a deletion, so mask a neighbour too
        return (head, tail - 1) if tail else (max(head - 1, 0), 0)
    return head, tail
