"""Choose the edits that the first pass is unsure of, and make a scoring request for each span that they replace."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from spellchan.decoding.pipeline import Render, Span
from spellchan.decoding.results import HeldEdit
from spellchan.rescoring.scorers.scorer import ScoringRequest
from spellchan.text.splicing import spliced
from spellchan.text.styling import apostrophe_of

GROUPS = ("non_word", "real_word")  # the names of the two sets of weights, indexed by `HeldEdit.real_word`

_LIKELY = 0.5  # two edits that overlap cannot both have a higher probability
_CHARACTERS_PER_TOKEN = 10  # generous, so that the context always fills the scorer's window
_BROKEN_WORD = re.compile(r"(?<=[^\W\d_])[-‐¬⸗\xad][^\S\r\n]*(?:\r\n?|\n)[^\S\r\n]*(?=[^\W\d_])")
_PARAGRAPH_END = re.compile(r"(?:\r\n?+|\n)[^\S\r\n]*[\r\n]")
_SPACES = re.compile(r"[\s\0-\x1f\ud800-\udfff\ufeff\ufffc]+")


class UncertainSpan(NamedTuple):
    request: ScoringRequest
    held: list[int]  # for each of the request's candidates, its index among the held edits


def uncertain_spans(
    text: str,
    held: Sequence[HeldEdit],
    render: Render,
    settings: Mapping[str, Any],
    is_exempt: Callable[[HeldEdit], bool],
) -> list[UncertainSpan]:
    """An edit is rescored if its probability reaches the setting `least`, and it overlaps none that reaches `sure`.

    A request's context is the paragraph around the span, with the likely edits already made.
    """
    apostrophe = apostrophe_of(text)
    reach = settings.get("longer_window", settings["window"]) * _CHARACTERS_PER_TOKEN

    def rendered(one: HeldEdit) -> str:
        edit, replacement = one.edit, one.replacement
        written = text[edit.start : edit.end]
        if edit.kind in ("stray", "doubled"):
            return "" if edit.kind == "stray" else written.split()[0]
        return render(written, replacement.text, apostrophe, edit.initial, replacement.is_name)

    likely = _Splices(text, [(*one.edit.span, rendered(one)) for one in held if one.replacement.probability > _LIKELY])
    sure = _Splices(text, [(*one.edit.span, "") for one in held if one.replacement.probability >= settings["sure"]])
    rivals: dict[tuple[Span, bool], list[int]] = {}
    for at, one in enumerate(held):
        if one.replacement.probability >= settings["least"] and not (sure.overlaps(*one.edit.span) or is_exempt(one)):
            scores_written = GROUPS[one.real_word] in settings["compares"] or one.edit.kind == "stray"
            rivals.setdefault((one.edit.span, scores_written), []).append(at)
    spans = []
    for ((start, end), scores_written), members in rivals.items():
        before = _in_one_line(_PARAGRAPH_END.split(likely.applied(max(start - reach, 0), start))[-1]).lstrip()
        after = _in_one_line(_PARAGRAPH_END.split(likely.applied(end, end + reach))[0]).rstrip()
        written, candidates = _in_one_line(text[start:end]), tuple(_in_one_line(rendered(held[at])) for at in members)
        request = ScoringRequest(before, written, candidates, after, settings["window"], scores_written)
        spans.append(UncertainSpan(request, members))
    return spans


class _Splices:
    """Replacements (start, end, text) in a text, which do not overlap."""

    def __init__(self, text: str, splices: Sequence[tuple[int, int, str]]) -> None:
        self._text, self._splices = text, sorted(splices)
        self._starts, self._ends = [start for start, _, _ in self._splices], [end for _, end, _ in self._splices]

    def overlaps(self, start: int, end: int) -> bool:
        return bisect_right(self._ends, start) < bisect_left(self._starts, end)

    def applied(self, start: int, end: int) -> str:
        """text[start:end], with the replacements that lie wholly within it."""
        inside = self._splices[bisect_left(self._starts, start) : bisect_right(self._ends, end)]
        return spliced(self._text[start:end], [(first - start, last - start, new) for first, last, new in inside])


def _in_one_line(text: str) -> str:
    """Models are trained on unwrapped prose. This also makes the scores independent of the kind of line end."""
    return _SPACES.sub(" ", _BROKEN_WORD.sub("", text))
