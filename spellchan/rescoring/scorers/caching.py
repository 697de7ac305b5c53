"""Keep a scorer's scores on disk, so that a later run pays only for the requests that are new.

The key is a hash of the scorer's identity and the whole request, and the value holds only numbers, so no text is
stored. Nothing is kept unless a front asks for it with `scores_kept`.
"""

import hashlib
import os
import struct
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from spellchan.rescoring.scorers.scorer import CandidateScores, OnProgress, Score, Scorer, ScoringRequest

if TYPE_CHECKING:
    from spellchan.system.disk_cache import DiskCache

FOLDER_VARIABLE = "SPELLCHAN_CACHE"  # a folder, or "off"
FILE_NAME = "scores.sqlite3"
MAX_BYTES = 100_000_000

_VERSION = 1  # raise it when a scorer's results or their packing change
_PACKED = struct.Struct("<??ddIId")  # whether there is a score, whether it has `old`, and its fields

score_cache: ContextVar["DiskCache | None"] = ContextVar("score_cache", default=None)

_print_to_stderr = partial(print, file=sys.stderr)


@contextmanager
def scores_kept(warn: Callable[[str], object] = _print_to_stderr) -> Iterator[None]:
    """The correctors that are made in this context keep their scores in the user's cache, unless that is turned off."""
    from spellchan.system.disk_cache import DiskCache, user_cache_folder

    given = os.environ.get(FOLDER_VARIABLE, "")
    path = Path(given or user_cache_folder(), FILE_NAME).absolute()
    token = score_cache.set(None if given == "off" else DiskCache(path, MAX_BYTES, warn))
    try:
        yield
    finally:
        score_cache.reset(token)


class CachedScorer:
    """Gives the results of `scorer`, and asks it only what `cache` lacks.

    `variant` names whatever else than the scorer's fingerprint its results depend on.
    """

    def __init__(self, scorer: Scorer, cache: "DiskCache", variant: str = "") -> None:
        self.kind, self.fingerprint = scorer.kind, scorer.fingerprint
        self._scorer, self._cache = scorer, cache
        self._identity = ascii((_VERSION, self.kind, self.fingerprint, variant))

    def score(self, requests: Sequence[ScoringRequest], on_progress: OnProgress | None = None) -> list[CandidateScores]:
        keys = [hashlib.sha256(ascii((self._identity, request)).encode()).digest()[:16] for request in requests]
        entries = self._cache.get(keys)
        if missing := {key: request for key, request in zip(keys, requests, strict=True) if key not in entries}:
            scored = self._scorer.score(list(missing.values()), on_progress)
            entries.update(zip(missing, map(_packed, scored), strict=True))
        self._cache.put(entries)  # the hits too, which marks them as used
        return [_unpacked(entries[key]) for key in keys]


def _packed(scores: CandidateScores) -> bytes:
    return b"".join(
        _PACKED.pack(True, one.old is not None, *one._replace(old=0.0 if one.old is None else one.old))
        if one
        else bytes(_PACKED.size)
        for one in scores
    )


def _unpacked(data: bytes) -> CandidateScores:
    return [
        Score(new, old if has_old else None, *rest) if is_scored else None
        for is_scored, has_old, new, old, *rest in _PACKED.iter_unpack(data)
    ]
