"""A reviewer's decisions: records of the edit log, each rejected, accepted or given another replacement.

A decision belongs to a place in the input, and holds whatever a later run would propose there. The place is found by
its position, or by the text around it if the input has changed.
"""

import json
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from spellchan.batch.state import RunState
from spellchan.correction.results import Edit
from spellchan.documents.encoding.reading import read_lines
from spellchan.documents.passages import Passage
from spellchan.documents.source import Block
from spellchan.errors import InputError
from spellchan.text.hyphens import LINE_BREAK, with_breaks
from spellchan.text.lines import LINE_END

Record = dict[str, Any]  # of the log

CONTEXT = 40  # characters to each side of an edit, in the log

_NEEDED = {"file": str, "position": int, "original": str, "replacement": str}
_OPTIONAL = {
    "accept": bool,
    "confidence": float,
    "box": list,
    "line": int,
    "page": int,
    "page_line": int,
    "angle": int,
} | dict.fromkeys(("before", "after", "kind", "id", "proposed"), str)
_TYPE_NAMES = {
    str: "a string",
    int: "a whole number",
    bool: "true or false",
    float: "from 0 to 1",
    list: "four numbers",
}
_TOKEN = re.compile(r"\w+|\S")
_NOT_TEXT = re.compile("[\0-\x08\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile("\r\n?|[\n\f\t\u2028\u2029]")


class Decision(NamedTuple):
    """The span of the passage with this index in its block, and what it becomes; None if it stays."""

    passage: int
    start: int
    end: int
    replacement: str | None


def read_decisions(paths: Iterable[Path]) -> dict[str, list[Record]]:
    """By the name of their file. One bad line refuses them all, before any is kept."""
    found: dict[str, list[Record]] = defaultdict(list)
    for path, (number, line) in ((one, row) for one in paths for row in enumerate(read_lines(one), 1)):
        if line.strip():
            try:
                record = _checked(line)
            except ValueError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
            found[record["file"]].append(record)
    return found


def _checked(line: str) -> Record:
    record = None
    with suppress(ValueError, RecursionError):
        record = json.loads(line)
    if not isinstance(record, dict):
        raise ValueError("not a JSON object; give a record of the edit log on each line")
    record = {key: _plain(value) for key, value in record.items() if value is not None}
    if record.get("accept") is False:
        record.setdefault("replacement", record.get("original"))
    for key, kind in (_NEEDED | _OPTIONAL).items():
        if (key in record or key in _NEEDED) and not _is_of_type(record.get(key), kind):
            raise ValueError(f'"{key}" must be {_TYPE_NAMES[kind]}, as in the edit log')
    if not record["original"]:
        raise ValueError('"original" is empty; give a record of the edit log')
    original, replacement = record["original"], record["replacement"]
    if _NOT_TEXT.search(replacement) or len(_BREAKS.findall(replacement)) > len(_BREAKS.findall(original)):
        raise ValueError('"replacement" may not add a line end, a tab or a control character')
    return {key: value for key, value in record.items() if key in _NEEDED or key in _OPTIONAL} | {
        "accept": record.get("accept", True)
    }


def _plain(value: Any) -> Any:
    """A data frame writes a column of whole numbers with a point, if some are missing."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _is_of_type(value: Any, kind: type) -> bool:
    if kind is float:
        return isinstance(value, int | float) and 0 <= value <= 1
    if kind is list:
        return (
            isinstance(value, list)
            and [isinstance(one, int | float) and abs(one) < 1e12 for one in value] == [True] * 4
        )
    return isinstance(value, kind)


def kept_decisions(state: RunState, name: str) -> list[Record]:
    try:
        return list(state.records(state.decisions_part(name)))
    except ValueError:
        raise InputError(f"the decisions on {name} are damaged; delete {state.decisions_part(name)}") from None


def keep_decisions(state: RunState, name: str, new: Sequence[Record]) -> None:
    """A new decision replaces an old one on the same text. The file is to be redone, unless its output agrees."""
    kept = {place_of(record): record for record in (*kept_decisions(state, name), *new)}
    is_agreed = False
    with suppress(ValueError, LookupError, TypeError):
        made = {place_of(record): record["replacement"] for record in state.records(state.log_part(name))}
        latest = (kept[place_of(record)] for record in new)
        is_agreed = all(made.get(place_of(one)) == (one["replacement"] if one["accept"] else None) for one in latest)
    if not is_agreed and (receipt := state.receipt(name)):  # first, since a kill may come between
        state.write_receipt(name, **receipt | {"corrector": None})
    state.write_records(state.decisions_part(name), kept.values())


def place_of(record: Record) -> tuple[int, str]:
    return record["position"], record["original"].strip()


def located(
    records: Sequence[Record], blocks: Callable[[], Iterable[Block]]
) -> tuple[dict[int, list[Decision]], list[Record]]:
    """The decisions for each block, by its offset, and the records whose text is no longer there.

    A record that has moved is given its new position.
    """
    found: dict[int, tuple[int, Decision]] = {}  # by the record's index
    doubtful = found.copy()  # in their old place, but with other text to one side
    order = sorted(range(len(records)), key=lambda index: records[index]["position"])
    positions = [records[index]["position"] for index in order]
    for block, number, passage, text in _passages(blocks()):
        first, last = block.offset + passage.source_offset(0), block.offset + passage.source_end(len(text))
        for index in order[bisect_left(positions, first) : bisect_left(positions, last + 1)]:
            record = records[index]
            start, sides = _start_near(record, text, passage.text_offset(record["position"] - block.offset))
            if sides:
                (found if sides == 2 else doubtful)[index] = block.offset, _decision(record, number, start)
    if moved := {index: records[index] for index in order if index not in found}:
        for index, (position, offset, decision) in _by_context(moved, blocks()).items():
            records[index]["position"], found[index] = position, (offset, decision)
    found = doubtful | found
    by_block: dict[int, list[Decision]] = defaultdict(list)
    for index in sorted(found):
        by_block[found[index][0]].append(found[index][1])
    return by_block, [record for index, record in enumerate(records) if index not in found]


def _by_context(records: dict[int, Record], blocks: Iterable[Block]) -> dict[int, tuple[int, int, Decision]]:
    """The position, the block's offset and the decision, for each record whose context fits one place best."""
    originals: dict[str, set[tuple[int, str]]] = defaultdict(set)  # by their first token, each with that token's offset
    contexts: dict[tuple[str, str | None, str | None], list[int]] = defaultdict(list)
    for index, record in records.items():
        if token := _TOKEN.search(record["original"]):
            originals[token[0]].add((token.start(), record["original"]))
            for key in _context_keys(record["original"], record.get("before"), record.get("after")):
                contexts[key].append(index)
    places: dict[tuple[str, str | None, str | None], list[tuple[int, int, int, int]]] = defaultdict(list)
    for block, number, passage, text in _passages(blocks):
        for token in _TOKEN.finditer(text):
            for offset, original in originals.get(token[0], ()):
                start, end = token.start() - offset, token.start() - offset + len(original)
                keys = _context_keys(original, text[max(start - CONTEXT, 0) : start], text[end : end + CONTEXT])
                for key in keys if text[start:end] == original else ():
                    if key in contexts and len(places[key]) < 2:
                        places[key].append((block.offset + passage.source_offset(start), block.offset, number, start))
    found = {}
    for key, indexes in sorted(contexts.items(), key=lambda item: None not in item[0]):  # both sides outrank one
        if len(places[key]) == 1 == len(indexes):
            position, offset, number, start = places[key][0]
            found[indexes[0]] = position, offset, _decision(records[indexes[0]], number, start)
    return found


def _context_keys(original: str, before: str | None, after: str | None) -> list[tuple[str, str | None, str | None]]:
    """Both sides, and each side alone if it is long enough to tell places apart."""
    sides = [(before, after)] * (before is not None and after is not None)
    sides += [(before, None)] * (len(before or "") == CONTEXT) + [(None, after)] * (len(after or "") == CONTEXT)
    return [(original, *side) for side in sides]


def _passages(blocks: Iterable[Block]) -> Iterator[tuple[Block, int, Passage, str]]:
    for block in blocks:
        for number, passage in enumerate(block.passages()):
            if text := passage.text:
                yield block, number, passage, text


def _start_near(record: Record, text: str, offset: int) -> tuple[int, int]:
    """Where the record's text starts, and how many sides of it match. Its position may lie within it."""
    original, before, after = record["original"], record.get("before", ""), record.get("after", "")
    start = text.rfind(original, max(offset - len(original), 0), offset + len(original))
    return start, (start >= 0) * (text.endswith(before, 0, start) + text.startswith(after, start + len(original)))


def _decision(record: Record, passage: int, start: int) -> Decision:
    original = record["original"]
    replacement = record["replacement"] if record["accept"] and record["replacement"] != original else None
    return Decision(passage, start, start + len(original), replacement)


def with_decisions(text: str, edits: Sequence[Edit], decisions: Iterable[Decision]) -> list[Edit]:
    """The edits of a passage, as the reviewer wants them. Of two decisions that overlap, the later holds."""
    spans: list[Decision] = []
    for decision in reversed(list(decisions)):
        index = bisect_left(spans, decision.start + 1, key=attrgetter("end"))
        if index == len(spans) or spans[index].start >= decision.end:
            spans.insert(index, decision)
    proposed = {(edit.start, edit.end, edit.replacement): edit for edit in edits}
    kept = [
        proposed.get((start, end, new)) or _typed(text, start, end, new)
        for _, start, end, new in spans
        if new is not None
    ]
    for edit in edits:
        index = bisect_left(spans, edit.start + 1, key=attrgetter("end"))
        kept += [edit] if index == len(spans) or spans[index].start >= edit.end else ()
    return sorted(kept, key=attrgetter("start"))


def _typed(text: str, start: int, end: int, word: str) -> Edit:
    """A reviewer types a bare word. It keeps the original's line breaks, and the space that a speck took along."""
    original = text[start:end]
    if word and word == word.strip() and original.strip() and not LINE_END.search(word):
        start, original = end - len(original.lstrip()), original.strip()
        pieces = LINE_BREAK.split(original)
        word = with_breaks(pieces, word) if pieces[1:] else word
    return Edit(start, start + len(original), original, word, 1.0, "forced")
