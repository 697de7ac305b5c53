"""Time `spellchan check` beside codespell and typos on a folder of Markdown, and the language server on one long
document made of it. Prints two Markdown tables. codespell and typos come with the `benchmark` extra.

Each timing is of the whole command in a new process. None of the three keeps a cache. Each round runs them in a
random order. A ratio is taken within a round, since the machine's speed drifts, and the median of the rounds counts.
"""

import argparse
import os
import random
import re
import shutil
import statistics
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Callable
from functools import partial
from operator import truediv
from pathlib import Path

from scripts.benchmark.lsp_client import Client
from spellchan.text.lines import Lines

COMMANDS = {"spellchan": ("spellchan", "check"), "codespell": ("codespell",), "typos": ("typos",)}
SETTINGS = '[tool.spellchan]\nwords = ["sdist"]\nexclude = ["CHANGELOG.md"]\n'
COPIES = 10
LONG_WORDS = 100_000
TYPO_SHARE = 0.02  # of the longer words
PLACES = 20


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def run(command: tuple[str, ...], target: Path) -> None:
    program = Path(sysconfig.get_path("scripts"), command[0])
    done = subprocess.run([program, *command[1:], target], capture_output=True)
    if done.stderr and command[0] == "spellchan":
        raise SystemExit(done.stderr.decode())


def command_row(label: str, target: Path, rounds: int) -> None:
    timings: dict[str, list[float]] = {name: [] for name in COMMANDS}
    rng = random.Random(0)
    for name in (name for _ in range(rounds) for name in rng.sample(list(COMMANDS), len(COMMANDS))):
        timings[name].append(seconds(partial(run, COMMANDS[name], target)))
    ours, *others = timings.values()
    cells = [f"{1000 * statistics.median(column):,.0f}" for column in timings.values()]
    cells += [f"{statistics.median(map(truediv, other, ours)):.2f}" for other in others]
    print(f"| {label} |", *(f"{cell} |" for cell in cells), flush=True)


def commands(folder: Path, scratch: Path, rounds: int) -> None:
    print("| Markdown | spellchan, ms | codespell, ms | typos, ms | × codespell | × typos |\n|---|" + "--:|" * 5)
    project = Path(shutil.copytree(folder, scratch / "project"))
    files = sorted(project.iterdir(), key=lambda path: path.stat().st_size)
    words = sum(len(path.read_text("utf-8").split()) for path in files)
    command_row(f"{len(files)} files, {words:,} words", project, rounds)
    command_row("one of them, of the median size", files[len(files) // 2], rounds)
    if hasattr(os, "sched_setaffinity"):
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, {min(cores)})
        command_row("all, on one core", project, rounds)
        os.sched_setaffinity(0, cores)
    (project / "pyproject.toml").write_text(SETTINGS)
    shutil.copy(Path(__file__).parents[2] / ".gitignore", project)
    command_row("all, with settings and a .gitignore", project, rounds)
    for copy in range(COPIES):
        shutil.copytree(folder, scratch / "large" / str(copy))
    command_row(f"{COPIES} copies of them", scratch / "large", max(rounds // 4, 1))


def long_document(folder: Path, rng: random.Random) -> str:
    text, texts = "", [path.read_text("utf-8") for path in sorted(folder.iterdir())]
    while len(text.split()) < LONG_WORDS:
        text += texts[0] + "\n\n"
        texts.append(texts.pop(0))
    return re.sub(r"(?<= )[a-z]{6,}(?= )", lambda found: slipped(found[0], rng), text)


def slipped(word: str, rng: random.Random) -> str:
    return word[:2] + word[3] + word[2] + word[4:] if rng.random() < TYPO_SHARE else word


def editor(folder: Path, scratch: Path) -> None:
    """From sending a change to having read its diagnostics."""
    rng = random.Random(0)
    text, client, uri = long_document(folder, rng), Client(None), (scratch / "long.md").as_uri()
    lines, found = Lines(text), list[object]()
    places = [lines.position(word.start()) for word in re.finditer(r"(?<=[a-z]{4} )the [a-z]{4}", text)]
    opening = seconds(lambda: found.extend(client.open(uri, text)))
    print(f"\n| {len(text.split()):,} words, {len(found)} findings | Median, ms | 95th percentile, ms | × opening it |")
    print(f"|---|--:|--:|--:|\n| opening it | {1000 * opening:.0f} | | 1 |")
    for label, keys in (("a key within a sentence", "surely, "), ("a new line", "\n"), ("a backtick", "`")):
        timings = []
        for line, column in rng.sample(places, PLACES):
            for at, key in enumerate(keys, column):
                timings.append(seconds(partial(client.change, uri, key, (line, at))))
            client.change(uri, "", (line, column), (line + 1, 0) if keys == "\n" else (line, column + len(keys)))
            time.sleep(0.3)
        median, high = statistics.median(timings), statistics.quantiles(timings, n=20)[-1]
        print(f"| {label} | {1000 * median:.1f} | {1000 * high:.1f} | {opening / median:.0f} |")
    client.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=101)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        commands(arguments.folder, Path(scratch), arguments.rounds)
        editor(arguments.folder, Path(scratch))


if __name__ == "__main__":
    main()
