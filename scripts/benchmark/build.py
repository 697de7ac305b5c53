"""Time `pip wheel` in fresh clones of this commit and of another, in one run. Needs Cython and setuptools installed."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]


def build_seconds(commit: str) -> float:
    with tempfile.TemporaryDirectory() as clone:
        subprocess.run(["git", "clone", "-q", "--no-checkout", ROOT, clone], check=True)
        subprocess.run(["git", "checkout", "-q", "--detach", commit], cwd=clone, check=True)
        command = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "--no-build-isolation", "."]
        started = time.perf_counter()
        subprocess.run(command, cwd=clone, check=True)
        return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="the one to compare with")
    other = parser.parse_args().commit
    ours, theirs = build_seconds("HEAD"), build_seconds(other)
    print(f"{ours:.0f} s against {theirs:.0f} s: {ours / theirs:.2f} × the time")


if __name__ == "__main__":
    main()
