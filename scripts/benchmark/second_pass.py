"""Measure the second pass beside transformers on PyTorch, in one run, and print a Markdown table.

The baseline reads the text once, in float32, with the same model's encoder and the same number of threads. It has its
lines sorted into batches of similar length, and computes no logits: no corrector built on that model can be faster.
Each timing is one pass in a fresh process, after loading. Needs the `deep` extra, torch and transformers.

With --second-run, the folder is a project instead. `check --deep` runs on a copy of it with an empty cache of scores,
again as it is, and again after a sentence is added. That needs only the `deep` extra.
"""

import argparse
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from scripts.benchmark.correction import noisy_lines
from spellchan import Corrector
from spellchan.documents.discovery import find_documents
from spellchan.model.model import open_model
from spellchan.rescoring.scorers.caching import FOLDER_VARIABLE
from spellchan.rescoring.scorers.opening import pinned
from spellchan.system.cores import usable_cores

SETS = ("clean-en-news.txt", "en-jfleg.tsv")
BATCH_LINES = 32
WARMING = "I got a letter form my bank."
ADDED = "\n\nThe pilot landed the plan safely, and than he wrote a letter form the airport.\n"

Work = Callable[[list[str]], object]


def second_pass() -> Work:
    corrector = Corrector.load(deep=True)
    return lambda lines: list(corrector.correct_many(lines))


def baseline() -> Work:
    import torch
    import transformers

    name, _, revision = pinned(open_model("en").settings["deep"]["model"]).partition("@")
    tokenizer = transformers.AutoTokenizer.from_pretrained(name, revision=revision)
    encoder = transformers.AutoModelForMaskedLM.from_pretrained(name, revision=revision).base_model.eval()
    torch.set_num_threads(int(os.environ["OMP_NUM_THREADS"]))

    def read(lines: list[str]) -> None:
        rows = sorted(tokenizer(lines)["input_ids"], key=len)
        with torch.inference_mode():
            for start in range(0, len(rows), BATCH_LINES):
                encoder(**tokenizer.pad({"input_ids": rows[start : start + BATCH_LINES]}, return_tensors="pt"))

    return read


CONTENDERS = {"spellchan": second_pass, "transformers": baseline}


def time_here(contender: str, path: Path) -> tuple[float, float]:
    """Words a second, and the peak of memory in MB."""
    work, lines = CONTENDERS[contender](), noisy_lines(path)
    work([WARMING])
    started = time.perf_counter()
    work(lines)
    rate = sum(len(line.split()) for line in lines) / (time.perf_counter() - started)
    return rate, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def second_run(project: Path, model: str | None, threads: int) -> list[float]:
    """The seconds of three whole commands: the first, one after no change, and one after a small change."""
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(project, Path(folder, "project"))
        env = os.environ | {"OMP_NUM_THREADS": str(threads), FOLDER_VARIABLE: str(Path(folder, "cache"))}
        deep = f"--deep-model={model}" if model else "--deep"
        command = [sys.executable, "-m", "spellchan", "check", deep, str(copy)]

        def timed() -> tuple[float, bytes]:
            started = time.perf_counter()
            done = subprocess.run(command, capture_output=True, env=env)
            if done.returncode not in (0, 1):
                sys.exit(done.stderr.decode())
            return time.perf_counter() - started, done.stdout

        (first, found), (unchanged, found_again) = timed(), timed()
        if found != found_again:
            sys.exit("the cache changed the findings")
        with next(iter(find_documents([copy], print))).open("a", encoding="utf-8") as file:
            file.write(ADDED)
        return [first, unchanged, timed()[0]]


def print_second_run(project: Path, model: str | None, threads: int, rounds: int) -> None:
    Corrector.load(deep=model or True)  # the download and the conversion are no part of the first run
    timings = [second_run(project, model, threads) for _ in range(rounds)]
    first, *later = map(statistics.median, zip(*timings, strict=True))
    print("| Project | First run, s | Unchanged, s | Ratio | A sentence added, s | Ratio |\n|---|--:|--:|--:|--:|--:|")
    print(f"| {project.name} | {first:.1f} |", *(f"{seconds:.2f} | {seconds / first:.3f} |" for seconds in later))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, help="the folder of evaluation sets")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=usable_cores())
    parser.add_argument("--second-run", action="store_true", help="time `check --deep` with its cache, on that folder")
    parser.add_argument("--deep-model", help="for --second-run, in place of the default")
    parser.add_argument("--child", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.second_run:
        print_second_run(options.sets, options.deep_model, options.threads, options.rounds)
        return
    if options.child:
        print(json.dumps(time_here(options.child[0], options.sets / options.child[1])))
        return

    def measure(contender: str, name: str) -> list[float]:
        command = [sys.executable, "-m", "scripts.benchmark.second_pass", str(options.sets), "--child", contender, name]
        env = os.environ | {"OMP_NUM_THREADS": str(options.threads)}
        return list(json.loads(subprocess.run(command, capture_output=True, check=True, env=env).stdout))

    print("| Set | spellchan, words/s | transformers, words/s | Ratio | Peak memory, MB |\n|---|--:|--:|--:|--:|")
    for name in SETS:
        rounds = [[figure for one in CONTENDERS for figure in measure(one, name)] for _ in range(options.rounds)]
        ours, our_peak, theirs, their_peak = map(statistics.median, zip(*rounds, strict=True))
        peaks = f"{our_peak:,.0f} against {their_peak:,.0f}"
        print(f"| {Path(name).stem} | {ours:,.0f} | {theirs:,.0f} | {ours / theirs:.1f} | {peaks} |", flush=True)


if __name__ == "__main__":
    main()
