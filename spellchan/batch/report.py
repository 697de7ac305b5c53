"""One self-contained page for reviewing a run: the least confident edits in context, and the commonest confusions."""

import heapq
import json
from collections import Counter
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from spellchan.channel.rules import rules_in

MOST_EDITS = 2000
MOST_CONFUSIONS = 24

_MOST_COUNTED = 100_000  # distinct confusions; beyond that the rare ones are forgotten


def report(log: Iterable[bytes], files: int) -> str:
    least_confident: list[tuple[float, int, dict[str, Any]]] = []
    confusions: Counter[tuple[str, str]] = Counter()
    examples: dict[tuple[str, str], tuple[str, str]] = {}
    total = 0
    for total, edit in enumerate(map(json.loads, log), 1):
        (heapq.heappush if total <= MOST_EDITS else heapq.heappushpop)(
            least_confident, (-edit["confidence"], -total, edit)
        )
        for confusion in _confusions(edit):
            confusions[confusion] += 1
            examples.setdefault(confusion, (edit["original"], edit["replacement"]))
        if len(confusions) > _MOST_COUNTED:
            confusions = Counter(dict(confusions.most_common(_MOST_COUNTED // 10)))
            examples = {confusion: examples[confusion] for confusion in confusions}
    shown = f"All {total:,} edits" if total <= MOST_EDITS else f"The {MOST_EDITS:,} least confident of {total:,} edits"
    return Template(Path(__file__).with_name("report.html").read_text("utf-8")).substitute(
        summary=f"{total:,} edit{'s' * (total != 1)} in {files:,} file{'s' * (files != 1)}",
        shown=shown,
        confusions="\n".join(
            f"<tr><td class=number>{count:,}<td><code>{_visible(seen)}</code> → <code>{_visible(meant)}</code>"
            f"<td>{_change(*examples[meant, seen])}"
            for (meant, seen), count in confusions.most_common(MOST_CONFUSIONS)
        ),
        edits="\n".join(_row(edit) for _, _, edit in sorted(least_confident, reverse=True)),
    )


def _confusions(edit: dict[str, Any]) -> Iterable[tuple[str, str]]:
    if edit["kind"] in ("dehyphenate", "stray"):
        return ()
    return [rule[1:] for rule in rules_in(edit["replacement"].lower(), edit["original"], context=0)]


def _row(edit: dict[str, Any]) -> str:
    confidence = edit["confidence"]
    return (
        f'<tr><td class=number><meter value="{confidence}" low=".7" high=".9" optimum="1"></meter> {confidence:.2f}'
        f"<td class=context>{escape(edit['before'])}{_change(edit['original'], edit['replacement'])}"
        f"{escape(edit['after'])}<td class=place>{escape(edit['file'])}:{edit['line']}"
    )


def _change(original: str, replacement: str) -> str:
    return f"<del>{escape(original)}</del>" + (f"<ins>{escape(replacement)}</ins>" if replacement else "")


def _visible(text: str) -> str:
    return escape(text.replace(" ", "␣").replace("\n", "↵")) or "∅"
