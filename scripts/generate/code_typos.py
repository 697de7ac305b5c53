"""Make a test set for `check --code` from two releases of a package, some years apart.

A typo is a word that the later release changed by one or two letters, in a line of words that is otherwise the same.
OUT gets the later release's source files with those typos put back, and OUT.tsv lists them. The rule knows nothing of
spellchan's model or of its way to find comments: a word is what SCOWL lists.
"""

import argparse
import re
from collections import defaultdict
from collections.abc import Container, Iterator
from pathlib import Path

from rapidfuzz.distance import OSA

from scripts.model_sources.english import dictionary_words
from spellchan.documents.code.languages import is_vendored, language_of

_WORD = re.compile(r"(?<![\w.\\$%@/-])[A-Za-z][a-z]*(?:'[a-z]+)?(?![\w(/=-]|\.\w)")
_RUN_OF_WORDS = re.compile(r"[A-Za-z]+(?:,? [A-Za-z']+){3}")
_SHORTEST = 3
_LARGEST_SIZE = 70  # of SCOWL's lists


def source_files(folder: Path) -> dict[str, str]:
    found = {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and language_of(name) and not is_vendored(name) and "/." not in f"/{name}":
            try:
                found[name] = path.read_text("utf-8")
            except UnicodeDecodeError:
                continue
    return found


def gaps(line: str) -> Iterator[tuple[tuple[str, str], re.Match[str]]]:
    """Each word of a line of prose, with what stands to its two sides."""
    if len(line) < 200 and _RUN_OF_WORDS.search(line):
        yield from (
            ((line[: word.start()].lstrip(), line[word.end() :].rstrip()), word) for word in _WORD.finditer(line)
        )


def kind_of(old: str, new: str, words: Container[str]) -> str | None:
    """None if the change is no correction of spelling. An ending or a regional spelling is a matter of choice."""
    old, new = old.lower(), new.lower()
    if new not in words or min(len(old), len(new)) < _SHORTEST or not 0 < OSA.distance(old, new) <= 1 + (len(new) > 5):
        return None
    if old not in words:
        return "non-word"
    return "real-word" if {old, new} in _CONFUSED else None


_CONFUSED = [
    set(pair.split("/"))
    for pair in [
        "than/then",
        "form/from",
        "its/it's",
        "lose/loose",
        "were/where",
        "wether/whether",
        "though/through",
        "trough/through",
        "effect/affect",
        "chose/choose",
        "quite/quiet",
        "manger/manager",
        "filed/field",
        "casual/causal",
        "insure/ensure",
        "there/their",
    ]
]


def with_typos(old: dict[str, str], new: dict[str, str], words: Container[str]) -> Iterator[tuple[str, str, list[str]]]:
    """Each file's name, its text and its rows. A file may have moved, so lines are compared among those of one name."""
    earlier: dict[str, list[str]] = defaultdict(list)
    for name, text in old.items():
        earlier[Path(name).name] += text.split("\n")
    for name, text in new.items():
        lines, rows = text.split("\n"), []
        before, now = {line.strip() for line in earlier[Path(name).name]}, {line.strip() for line in lines}
        gone = {key: word[0] for line in sorted(before - now) for key, word in gaps(line)}
        for index, line in enumerate(lines):
            for key, word in gaps(line) if gone and line.strip() not in before else ():
                if key in gone and (kind := kind_of(gone[key], word[0], words)):
                    lines[index] = line[: word.start()] + gone[key] + line[word.end() :]
                    rows.append(f"{name}\t{index + 1}\t{word.start() + 1}\t{gone[key]}\t{word[0]}\t{kind}\n")
                    break
        yield name, "\n".join(lines), rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("old", "new", "out"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--cache", type=Path, default=Path(__file__).resolve().parents[2] / ".cache")
    options = parser.parse_args()
    words = {entry.word.lower() for entry in dictionary_words(options.cache) if entry.size <= _LARGEST_SIZE}
    listed: list[str] = []
    for name, text, rows in with_typos(source_files(options.old), source_files(options.new), words):
        (options.out / name).parent.mkdir(parents=True, exist_ok=True)
        (options.out / name).write_text(text, "utf-8")
        listed += rows
    options.out.with_suffix(".tsv").write_text("".join(listed), "utf-8")


if __name__ == "__main__":
    main()
