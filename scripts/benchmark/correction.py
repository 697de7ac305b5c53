"""Measure spellchan beside symspellpy and JamSpell, on the same text in one run, and print a Markdown table.

Every timing is one pass over its text in a fresh process, after loading, so nothing gains from a cache of the same
sentences. Contenders take turns and the median of the rounds counts. For the peers, see compare/peers.py.
"""

import argparse
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from scripts.compare.peers import CACHE, CHECKERS

PEERS = ("symspellpy", "jamspell")
SENTENCE = "I got a leter form my bank."
_ITSELF = (sys.executable, "-m", "scripts.benchmark.correction")
SPELLCHAN = (sys.executable, "-m", "spellchan")
LARGE_BYTES = 20_000_000
ERROR_RATE = 0.03
SCAN_COPIES = (1, 10, 50)
LANGUAGE_SETS = {"de": "de-docs.tsv", "fr": "fr-docs.tsv", "ru": "ru-spellrueval.tsv", "zh": "zh-cscd.tsv"}
PARTS = ("rates", "languages", "scans", "scaling", "odd")


def noisy_lines(path: Path) -> list[str]:
    return [line.partition("\t")[0] for line in path.read_text("utf-8").splitlines()]


def time_here(checker: str, task: str, path: Path, cache: Path) -> dict[str, float]:
    """What a child process does: load, go through the text once, and report."""
    lines = noisy_lines(path)
    language = next((code for code in ("de", "fr", "ru", "zh") if code in path.stem.split("-")), "en")
    loaded = CHECKERS[checker](cache) if language == "en" else CHECKERS[checker](cache, language)
    work = loaded.suggest if task == "suggest" else loaded.correct
    started = time.perf_counter()
    for line in lines:
        work(line)
    seconds = time.perf_counter() - started
    units = sum(map(len, lines)) if language == "zh" else sum(len(line.split()) for line in lines)
    return {"rate": units / seconds, "queries": loaded.queries() / units}


class Bench:
    def __init__(self, sets: Path, cache: Path, rounds: int, scratch: Path) -> None:
        self.sets, self.cache, self.rounds, self.scratch = sets, cache, rounds, scratch

    def medians(self, *measures: Callable[[], float]) -> list[float]:
        rounds = [[measure() for measure in measures] for _ in range(self.rounds)]
        return [statistics.median(column) for column in zip(*rounds, strict=True)]

    def child(self, checker: str, task: str, name: str, figure: str = "rate") -> float:
        command = [*_ITSELF, str(self.sets), "--cache", str(self.cache), "--child", checker, task, name]
        return float(json.loads(subprocess.run(command, capture_output=True, check=True).stdout)[figure])

    def clean(self, path: Path, jobs: int) -> tuple[float, float]:
        with tempfile.TemporaryDirectory(dir=self.scratch) as out:
            return watch([*SPELLCHAN, "clean", str(path), "--out", out, f"--jobs={jobs}"])

    def rates(self) -> Iterator[str]:
        yield "| Measure | spellchan | symspellpy | JamSpell | × symspellpy | × JamSpell |\n|---|--:|--:|--:|--:|--:|"
        for task, name in (
            ("correct", "en-jfleg.tsv"),
            ("correct", "clean-en-news.txt"),
            ("suggest", "en-words-toefl.tsv"),
        ):
            ours, *theirs = self.medians(
                *(partial(self.child, checker, task, name) for checker in ("spellchan", *PEERS))
            )
            yield _row(f"`{task}`, {Path(name).stem}, words/s", ours, *theirs)
        peer_script = [sys.executable, "-m", "scripts.compare.peers", "--cache", str(self.cache)]
        commands = [[*SPELLCHAN, "correct"], *([*peer_script, peer] for peer in PEERS)]
        ours, *theirs = self.medians(*(partial(_milliseconds, command) for command in commands))
        yield _row("Start to first sentence, ms", ours, *theirs, digits=2)

    def languages(self) -> Iterator[str]:
        from spellchan.model.folder import shipped_languages

        for language, name in LANGUAGE_SETS.items():
            unit = "characters" if language == "zh" else "words"
            if language in shipped_languages():
                jamspell = partial(self.child, "jamspell", "correct", "en-jfleg.tsv")
                ours, theirs = self.medians(partial(self.child, "spellchan", "correct", name), jamspell)
                label = f"`correct`, {Path(name).stem}, {unit}/s (JamSpell: English)"
                yield f"| {label} | {ours:,.0f} | | {theirs:,.0f} | | {ours / theirs:.1f} |"

    def scans(self) -> Iterator[str]:
        """The larger collections are copies of the first, each with new errors, so that new strings keep coming."""
        from spellchan import Corrector

        yield "\n| Measure | Result |\n|---|---|"
        scan, text = self.scratch / "scan.txt", "\n".join(noisy_lines(self.sets / "ocr-bln600.tsv")) + "\n"
        scan.write_text(text, "utf-8")
        peer = partial(self.child, "symspellpy", "correct", "ocr-bln600.tsv")
        ours, theirs = self.medians(lambda: len(text.split()) / self.clean(scan, 1)[0], peer)
        yield f"| Against symspellpy | {ours / theirs:.2f} × ({ours:,.0f} against {theirs:,.0f} words/s) |"
        misspell, rng = Corrector.load(channel="ocr").misspell, random.Random(0)
        for copies in SCAN_COPIES:
            scan.write_text("".join(misspell(text, ERROR_RATE, rng) for _ in range(copies)), "utf-8")
            (one, peak), (two, _) = self.clean(scan, 1), self.clean(scan, 2)
            label = f"{copies} × the text ({scan.stat().st_size / 1e6:.1f} MB)"
            yield f"| {label} | {one:.0f} s and {peak:.0f} MB on one core; {one / two:.1f} × as fast on two |"

    def scaling(self) -> Iterator[str]:
        yield "\n| Measure | Result |\n|---|---|"
        queries = [
            self.child("spellchan", "correct", name, "queries") for name in ("en-jfleg.tsv", "clean-en-news.txt")
        ]
        yield "| Language-model queries a word, en-jfleg and clean-en-news | {:.1f} and {:.1f} |".format(*queries)
        large = self.scratch / "large.txt"
        typed = self.damaged_prose()
        for label, text in (("as lines", typed), ("as one line with no punctuation", re.sub(r"[\W\d]+", " ", typed))):
            runs = []
            for share in (10, 1):
                large.write_text(text[: len(text) // share], "utf-8")
                runs.append(self.stream(large))
            yield (
                f"| `correct` on 20 MB against 2 MB, {label} | {runs[1][0] / runs[0][0]:.1f} × the time; "
                f"{runs[1][1]:.0f} MB against {runs[0][1]:.0f} MB |"
            )

    def odd(self) -> Iterator[str]:
        for label, token in (("letters", "x" * 5000), ("dashes", "-" * 5000), ("one-letter words", "a b i " * 833)):
            (self.scratch / "odd.txt").write_text((token + " ") * 400)
            seconds = [self.stream(self.scratch / "odd.txt", channel)[0] for channel in ("keyboard", "ocr")]
            yield "| 2 MB in runs of 5,000 {}, typed and OCR channel | {:.1f} s and {:.1f} s |".format(label, *seconds)

    def stream(self, path: Path, channel: str = "keyboard") -> tuple[float, float]:
        return watch([*SPELLCHAN, "correct", f"--channel={channel}"], path)

    def damaged_prose(self) -> str:
        """20 MB of the prose that JamSpell was trained on, in which no paragraph repeats, with sampled errors."""
        from spellchan import Corrector

        paragraphs, rng = noisy_lines(self.cache / "jamspell-prose.txt"), random.Random(0)
        rng.shuffle(paragraphs)
        return Corrector.load().misspell("\n\n".join(paragraphs)[:LARGE_BYTES], ERROR_RATE, rng)


def watch(command: Sequence[str], given: Path | None = None) -> tuple[float, float]:
    """Run a command: its seconds, and its peak resident MB. Reads Linux's /proc."""
    peak = 0.0
    with open(given or os.devnull, "rb") as source:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid, "status", "VmHWM"))
            time.sleep(0.005)
    if process.returncode:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - started, peak


def megabytes(pid: int, name: str, field: str) -> float:
    return sum(int(line.split()[1]) for line in _proc(pid, name).splitlines() if line.startswith(field)) / 1024


def _proc(pid: int, name: str) -> str:
    try:
        return Path(f"/proc/{pid}/{name}").read_text()
    except OSError:  # it has just ended
        return ""


def _milliseconds(command: Sequence[str]) -> float:
    started = time.perf_counter()
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as run:
        assert run.stdin and run.stdout
        print(SENTENCE, file=run.stdin)
        run.stdin.close()
        run.stdout.readline()
        return 1000 * (time.perf_counter() - started)


def _row(label: str, ours: float, *theirs: float, digits: int = 1) -> str:
    cells = [f"{figure:,.0f}" for figure in (ours, *theirs)] + [f"{ours / figure:.{digits}f}" for figure in theirs]
    return f"| {label} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of evaluation sets (see docs/accuracy.md)")
    parser.add_argument("--cache", type=Path, default=CACHE, help="where JamSpell's model is")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--child", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        checker, task, name = options.child
        return print(json.dumps(time_here(checker, task, options.sets / name, options.cache)))
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.sets, options.cache, options.rounds, Path(scratch))
        for part in [options.only] if options.only else PARTS:
            for row in getattr(bench, part)():
                print(row, flush=True)


if __name__ == "__main__":
    main()
