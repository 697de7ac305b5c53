"""What has been learned about one collection of scans, and the JSON file that keeps it."""

import json
import math
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from spellchan.channel.costs import END, START, pack_rules
from spellchan.errors import ModelError

FORMAT_VERSION = 3  # 2 lacks `spellings` and `old_forms`, and 1 `specks` too

_KIND = "spellchan channel"
_MAX_FILE_BYTES = 64 << 20
_SPACING_COSTS = frozenset(("space_added", "space_lost", "hyphen_added", "line_break", "stray"))


@dataclass(frozen=True)
class LearnedChannel:
    """`noise` is log10 of the collection's error rate over the usual one. `spacing` has the costs of spacing errors.

    `rules` are (meant, seen, cost) and replace the model's. `words` are (word, log10 frequency in the collection,
    probability of a capital). `specks` has, for each letter, the cost that a speck of dirt is read as that letter.
    `spellings` are the rules (modern, printed) of the collection's own orthography. If it is old as a whole,
    `old_forms` has its recurring (printed, modern) words.
    """

    language: str
    noise: float = 0.0
    spacing: tuple[tuple[str, float], ...] = ()
    rules: tuple[tuple[str, str, float], ...] = ()
    words: tuple[tuple[str, float, float], ...] = ()
    specks: tuple[tuple[str, float], ...] = ()
    # The `repr` is hashed into the receipts of `clean`, which must stay valid for the channels of earlier formats.
    spellings: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    old_forms: tuple[tuple[str, str], ...] = field(default=(), repr=False)

    def write(self, path: str | os.PathLike[str]) -> None:
        rules = [[*_unmarked(meant, seen), cost] for meant, seen, cost in self.rules]
        lists: dict[str, Any] = {
            "rules": rules,
            "words": self.words,
            "spellings": [_unmarked(*rule) for rule in self.spellings],
        }
        lists["old_forms"] = self.old_forms
        head: dict[str, Any] = {"kind": _KIND, "format": FORMAT_VERSION, "language": self.language, "noise": self.noise}
        head |= {"spacing": dict(self.spacing), "specks": dict(self.specks)}
        text = json.dumps(head)[:-1] + "".join(f',\n"{name}": {_rows(rows)}' for name, rows in lists.items()) + "}\n"
        partial = Path(f"{os.fspath(path)}.{os.getpid()}.partial")
        try:
            partial.write_text(text, encoding="utf-8")
            partial.replace(path)
        except OSError as error:
            partial.unlink(missing_ok=True)
            raise ModelError(f"cannot write the channel to {os.fspath(path)}: {error.strerror}") from None

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "LearnedChannel":
        try:
            with open(path, "rb") as file:
                saved = json.loads(file.read(_MAX_FILE_BYTES))
            if saved["kind"] != _KIND:
                raise ValueError(saved["kind"])
            if saved["format"] > FORMAT_VERSION:
                raise ModelError(
                    f"{os.fspath(path)} is a channel of format {saved['format']}, newer than the {FORMAT_VERSION} "
                    "that this release reads; upgrade spellchan"
                )
            rules = tuple(
                (_marked(meant, position), _marked(seen, position), _number(cost, 0.01, 99))
                for meant, seen, position, cost in saved["rules"]
            )
            pack_rules({rule[:2]: rule[2] for rule in rules})  # refuses sides that are too long
            words = tuple(
                (str(word), _number(prior, -20, 0), _number(capital, 0, 1)) for word, prior, capital in saved["words"]
            )
            spacing, specks = (
                tuple((name, _number(cost, 0, 99)) for name, cost in costs.items())
                for costs in (saved["spacing"], saved["specks"] if saved["format"] > 1 else {})
            )
            if not _SPACING_COSTS.issuperset(saved["spacing"]):  # others would replace the limits of the searches
                raise ValueError(spacing)
            orthography = _orthography(saved) if saved["format"] > 2 else ()
            noise = _number(saved["noise"], -9, 9)
            return cls(str(saved["language"]), noise, spacing, rules, words, specks, *orthography)
        except OSError as error:
            raise ModelError(f"cannot read the channel in {os.fspath(path)}: {error.strerror}") from None
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            raise ModelError(f"{os.fspath(path)} is not a saved channel, or is damaged; learn it again") from None


_POSITIONS = {"anywhere": ("", ""), "start": (START, ""), "end": ("", END), "whole": (START, END)}
_POSITION_NAMES = {marks: name for name, marks in _POSITIONS.items()}


def _orthography(saved: dict[str, Any]) -> list[tuple[tuple[str, str], ...]]:
    spellings = tuple((_marked(new, position), _marked(old, position)) for new, old, position in saved["spellings"])
    pack_rules(dict.fromkeys(spellings, 1.0))
    return [spellings, tuple((str(old), str(modern)) for old, modern in saved["old_forms"])]


def _unmarked(meant: str, seen: str) -> tuple[str, str, str]:
    """A rule's sides without their marks, and the position that those stand for."""
    position = _POSITION_NAMES[START * meant.startswith(START), END * meant.endswith(END)]
    return meant.strip(START + END), seen.strip(START + END), position


def _marked(side: str, position: str) -> str:
    start, end = _POSITIONS[position]
    return start + side + end


def _number(value: Any, low: float, high: float) -> float:
    if not (math.isfinite(value) and low <= value <= high):
        raise ValueError(value)
    return float(value)


def _rows(rows: Any) -> str:
    """A row a line, so that a person can read and compare the files."""
    return "[\n" + ",\n".join(map(json.JSONEncoder(ensure_ascii=False).encode, rows)) + "\n]"
