"""Find the edits that the first pass is unsure of, and put them as questions to a model that reads more widely."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from spellchan.decoding.pipeline import Render, Span
from spellchan.rescoring.scorers.scorer import ScoringRequest
from spellchan.text.splicing import spliced
from spellchan.text.styling import apostrophe_of

if TYPE_CHECKING:
    from spellchan.decoding.decoder import _Site

GROUPS = ("non_word", "real_word")

_LIKELY = 0.5  # no two edits that overlap are both likelier
_TOKEN_CHARACTERS = 10  # enough text for a window of any tokens
_BROKEN_WORD = re.compile(r"(?<=[^\W\d_])[-‐¬⸗\xad][^\S\r\n]*(?:\r\n?|\n)[^\S\r\n]*(?=[^\W\d_])")
_PARAGRAPH_END = re.compile(r"(?:\r\n?+|\n)[^\S\r\n]*[\r\n]")
_SPACES = re.compile(r"[\s\0-\x1f\ud800-\udfff\ufeff\ufffc]+")


class Candidate(NamedTuple):
    site: "_Site"
    real_word: bool
    odds: float
    features: list[float]

    @property
    def span(self) -> Span:
        return self.site[0], self.site[1]

    @property
    def probability(self) -> float:
        return self.site[5][0][1]


class Doubt(NamedTuple):
    question: ScoringRequest
    candidates: list[int]  # whose readings it asks about


def find_doubts(
    text: str,
    candidates: Sequence[Candidate],
    render: Render,
    settings: Mapping[str, Any],
    is_exempt: Callable[[Candidate], bool],
) -> list[Doubt]:
    """The context of each is the text around it, across the ends of sentences, with its likely edits made."""
    apostrophe, reach = apostrophe_of(text), settings.get("longer_window", settings["window"]) * _TOKEN_CHARACTERS

    def reading(candidate: Candidate) -> str:
        start, end, kind, initial, _, [(folded, _, _, _, is_name, _)] = candidate.site
        if kind in ("stray", "doubled"):
            return "" if kind == "stray" else text[start:end].split()[0]
        return render(text[start:end], folded, apostrophe, initial, is_name)

    likely = _Edits(text, [(*one.span, reading(one)) for one in candidates if one.probability > _LIKELY])
    sure = _Edits(text, [(*one.span, "") for one in candidates if one.probability >= settings["sure"]])
    places: dict[tuple[Span, bool], list[int]] = {}
    for at, candidate in enumerate(candidates):
        if candidate.probability >= settings["least"] and not (sure.overlaps(*candidate.span) or is_exempt(candidate)):
            compares = GROUPS[candidate.real_word] in settings["compares"] or candidate.site[2] == "stray"
            places.setdefault((candidate.span, compares), []).append(at)
    doubts = []
    for ((start, end), compares), members in places.items():
        before = _running(_PARAGRAPH_END.split(likely.made(max(start - reach, 0), start))[-1]).lstrip()
        after = _running(_PARAGRAPH_END.split(likely.made(end, end + reach))[0]).rstrip()
        readings = tuple(_running(reading(candidates[at])) for at in members)
        question = ScoringRequest(before, _running(text[start:end]), readings, after, settings["window"], compares)
        doubts.append(Doubt(question, members))
    return doubts


class _Edits:
    """Edits of a text that do not overlap."""

    def __init__(self, text: str, edits: Sequence[tuple[int, int, str]]) -> None:
        self._text, self._edits = text, sorted(edits)
        self._starts, self._ends = [edit[0] for edit in self._edits], [edit[1] for edit in self._edits]

    def overlaps(self, start: int, end: int) -> bool:
        return bisect_right(self._ends, start) < bisect_left(self._starts, end)

    def made(self, start: int, end: int) -> str:
        """A stretch of the text, with the edits that lie wholly within it."""
        inside = self._edits[bisect_left(self._starts, start) : bisect_right(self._ends, end)]
        return spliced(self._text[start:end], [(first - start, last - start, new) for first, last, new in inside])


def _running(text: str) -> str:
    """As a model has seen prose: in one line. So the result is also the same for any line ends."""
    return _SPACES.sub(" ", _BROKEN_WORD.sub("", text))
