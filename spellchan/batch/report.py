"""One self-contained page on which to review a run's edits, and to save decisions for the next run."""

import base64
import hashlib
import heapq
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from html import escape
from pathlib import Path
from string import Template

from spellchan.batch.decisions import Record, kept_decisions, place_of
from spellchan.batch.images import ImageFinder, Picture, pictures
from spellchan.batch.quality import stored_pages
from spellchan.batch.state import RunState
from spellchan.channel.rules import rules_in
from spellchan.documents.discovery import Warn
from spellchan.documents.pages import Box
from spellchan.errors import InputError

MOST_EDITS = 50_000
MOST_PICTURES = 20_000
MOST_CONFUSIONS = 24

_MOST_COUNTED = 100_000  # distinct confusions; beyond that the rare ones are forgotten
_MOST_WARNINGS = 3
_DEFAULTS = {"confidence": 1.0, "kind": "forced", "before": "", "after": ""}  # for a decision that was not in a log


def report(state: RunState, sources: Mapping[str, Path], images: ImageFinder, warn: Warn) -> str:
    """`sources` has the input of each output in the log."""
    chosen: list[tuple[bool, float, int, Record]] = []  # a heap, whose top is the edit that least needs a look
    confusions, total, made = _ConfusionTable(), 0, 0
    for total, edit in enumerate((edit for name in sources for edit in _edits(state, name)), 1):
        entry = ("accept" not in edit, -edit["confidence"], -total, edit)
        (heapq.heappush if total <= MOST_EDITS else heapq.heappushpop)(chosen, entry)
        if edit.get("accept", True):
            confusions.add(edit)
            made += 1
    edits = [edit for *_, edit in sorted(chosen, reverse=True)]
    found = _pictures(edits[:MOST_PICTURES], state, sources, images, warn)
    data = [[_identity(edit), edit, found.get(index)] for index, edit in enumerate(edits)]
    page, style, script = (_part(suffix) for suffix in ("html", "css", "js"))
    limit = f"This page has the {MOST_EDITS:,} least confident; the next report will go on with those still undecided."
    return Template(page).substitute(
        summary=f"{made:,} edit{'s' * (made != 1)} in {len(sources):,} file{'s' * (len(sources) != 1)}",
        limit=limit * (total > MOST_EDITS),
        confusions="\n".join(confusions.rows()),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _part(suffix: str) -> str:
    return (Path(__file__).with_name("page") / f"report.{suffix}").read_text("utf-8")


def _edits(state: RunState, name: str) -> Iterator[Record]:
    """The file's edits, each with its decision if it has one, and then the edits that were rejected."""
    decisions = {}
    with suppress(InputError):  # reported when the file is cleaned
        decisions = {place_of(record): record for record in kept_decisions(state, name)}
    for record in state.records(state.log_part(name)):
        del record["changes"]
        yield record | decisions.pop(place_of(record), {})
    for record in decisions.values():
        if not record["accept"] or record["replacement"] == record["original"]:
            yield record | {key: value for key, value in _DEFAULTS.items() if key not in record}


def _identity(edit: Record) -> str:
    """By this the browser remembers a decision. It changes once a run has followed one."""
    told = [edit.get(key) for key in ("file", "position", "original", "replacement", "before", "after", "accept")]
    return base64.b64encode(hashlib.blake2s(json.dumps(told).encode(), digest_size=9).digest()).decode()


def _pictures(
    edits: Sequence[Record], state: RunState, sources: Mapping[str, Path], images: ImageFinder, warn: Warn
) -> dict[int, Picture | None]:
    """By the edit's index. Each page's image is opened once."""
    wanted: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, edit in enumerate(edits):
        if "box" in edit and "page" in edit:
            wanted[edit["file"]][edit["page"]].append(index)
    found, failures = dict[int, Picture | None](), dict[str, None]()
    for name, by_page in wanted.items():
        frames = Counter[str]()  # pages that name the same image are its frames
        for page in stored_pages(state, name):
            if (indexes := by_page.get(page.number)) and (path := images.image_of(sources[name], page.image)):
                try:
                    boxes = [(Box(*edits[index]["box"]), edits[index].get("angle", 0)) for index in indexes]
                    found |= zip(indexes, pictures(path, page, frames[page.image], boxes), strict=True)
                except InputError as error:
                    failures[str(error)] = None
            frames[page.image] += 1
    for failure in list(failures)[:_MOST_WARNINGS]:
        warn(f"the report lacks some pictures: {failure}")
    if len(failures) > _MOST_WARNINGS:
        warn(f"{len(failures) - _MOST_WARNINGS:,} more images cannot be shown")
    return found


class _ConfusionTable:
    def __init__(self) -> None:
        self._counts: Counter[tuple[str, str]] = Counter()
        self._examples: dict[tuple[str, str], tuple[str, str]] = {}

    def add(self, edit: Record) -> None:
        if edit["kind"] in ("dehyphenate", "stray"):
            return
        for _, meant, seen in rules_in(edit["replacement"].lower(), edit["original"], context=0):
            self._counts[meant, seen] += 1
            self._examples.setdefault((meant, seen), (edit["original"], edit["replacement"]))
        if len(self._counts) > _MOST_COUNTED:
            self._counts = Counter(dict(self._counts.most_common(_MOST_COUNTED // 10)))
            self._examples = {confusion: self._examples[confusion] for confusion in self._counts}

    def rows(self) -> Iterator[str]:
        for (meant, seen), count in self._counts.most_common(MOST_CONFUSIONS):
            original, replacement = map(escape, self._examples[meant, seen])
            yield (
                f"<tr><td class=number>{count:,}<td><code>{_visible(seen)}</code> → <code>{_visible(meant)}</code>"
                f"<td><del>{original}</del> <ins>{replacement}</ins>"
            )


def _visible(text: str) -> str:
    return escape(text.replace(" ", "␣").replace("\n", "↵")) or "∅"
