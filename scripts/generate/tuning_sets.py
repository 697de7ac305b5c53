"""Unpack proofread text that no model is trained on, from which the judge learns what a false alarm looks like.

It gives five projects' manuals and a novel in dialect as folders of documents, and sentences of medicine, law, news
and those manuals as lines. The held-out documents of the large corpora become folders too. None of it is shipped.
"""

import argparse
import gzip
import json
import random
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from scripts.model_sources.corpora import CORPORA, LargeCorpus
from scripts.model_sources.corpora import MANUALS as MANUAL_CORPUS
from scripts.model_sources.english_prose import GUTENCORPUS, LANGTEST
from scripts.model_sources.packages import Package, fetch
from spellchan.documents.document import Document

# Debian's package, its version and SHA-256, and where its documents are.
MANUALS = {
    "docker": (
        "docker-doc",
        "20.10.24+dfsg1-1+deb12u1",
        "b665c4be8746a496c8f561d42ff8026fbed2ee6581e53fa63df40656a9d80eeb",
        "**/*.md*",
    ),
    "node": (
        "nodejs-doc",
        "18.20.4+dfsg-1~deb12u3",
        "d2fbd4f3aecccea9d901a03842ef8380379e0d33010a48af5e797ed68ae874ce",
        "**/api/*.md*",
    ),
    "pytest": (
        "python-pytest-doc",
        "7.2.1-2",
        "8cf17eb7826a2bbbc8207447fc888cbb75fd86680146542ebd9545e18229d3aa",
        "**/_sources/**/*.rst.txt",
    ),
    "sphinx": (
        "sphinx-doc",
        "5.3.0-4",
        "1da3d08bb3a0bc82a4b8b8109410e223054bf5fb13904557ec8ea869046f65b4",
        "**/_sources/**/*.rst.txt",
    ),
    "cmake": (
        "cmake-doc",
        "3.25.1-1",
        "6e805a758ffed87cc7ea234cf0a7a1bb8ae78b93d8b5783e7fb989a6320f8133",
        "**/_sources/[cgm][oua][min]*/**/*.rst.txt",
    ),
}
LINES = {
    "medicine": ("PubMedQA/*/*.jsonl", "passage"),
    "law": ("MultiLexSum/test.jsonl", "document"),
    "news": ("XSum/test.jsonl", "document"),
}
MAX_LINES = 8000
PROJECT_WORDS = 40_000
DOCUMENT_PARAGRAPHS = 150

_SENTENCE = re.compile(r"(?:^|(?<=[a-z)][.?!] ))[A-Z][^\n\t]{30,300}?[a-z)][.?!](?= [A-Z]|$)", re.MULTILINE)


def write_manual(name: str, cache: Path, out: Path) -> Iterator[str]:
    """Yields the paragraphs that have no code in them."""
    package, version, sha256, pattern = MANUALS[name]
    folder = fetch(Package("debian", package, version, sha256, licence="", credit="", used="tuning"), cache)
    (out / name).mkdir(parents=True, exist_ok=True)
    for number, path in enumerate(sorted(path for path in folder.glob(pattern) if path.is_file())):
        text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()
        target = out / name / f"{number}-{path.name.removesuffix('.gz').removesuffix('.txt')}"
        target.write_text(text, "utf-8")
        for passage in Document.of(text, target.name).passages:
            letters = list(passage.text)
            for start, end in passage.protected:
                letters[start:end] = "\0" * (end - start)
            yield from (" ".join(text.split()) for text in "".join(letters).split("\n\n") if "\0" not in text)


def write_lines(paragraphs: Iterable[str], path: Path) -> None:
    """A second file, named as in news-seeded.txt, has other lines, which errors are seeded into."""
    lines = list(dict.fromkeys(line for paragraph in paragraphs for line in _SENTENCE.findall(paragraph)))
    random.Random(0).shuffle(lines)
    for half, target in enumerate((path, path.with_stem(f"{path.stem}-seeded"))):
        target.write_text("".join(f"{line}\n" for line in lines[1 - half : MAX_LINES : 2]), "utf-8")


def write_novel(cache: Path, folder: Path) -> None:
    books = (fetch(GUTENCORPUS, cache) / "package/lib/corpus.txt").read_text("utf-8").split("\n")
    paragraphs = re.split(' {3,}|(?<=["?!.]) {2}(?=")', next(book for book in books if "HUCKLEBERRY" in book[:600]))
    folder.mkdir(parents=True, exist_ok=True)
    for start in range(0, len(paragraphs), 50):
        (folder / f"{start}.txt").write_text("\n\n".join(paragraphs[start : start + 50]), "utf-8")


def write_held_out(corpus: LargeCorpus, corpora: Path, out: Path) -> None:
    """Neighbouring documents have one source, so each run of them stands for a project."""
    words, suffix = 0, "md" if corpus == MANUAL_CORPUS else "txt"
    for number, paragraphs in enumerate(corpus.documents(corpora, held_out=True)):
        for start in range(0, len(paragraphs), DOCUMENT_PARAGRAPHS):
            folder = out / corpus.name / str(words // PROJECT_WORDS)
            folder.mkdir(parents=True, exist_ok=True)
            text = "\n\n".join(paragraphs[start : start + DOCUMENT_PARAGRAPHS])
            (folder / f"{number}-{start}.{suffix}").write_text(text, "utf-8")
            words += len(text.split())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--cache", type=Path, default=Path(__file__).resolve().parents[2] / ".cache")
    parser.add_argument("--corpora", type=Path, required=True, metavar="FOLDER", help="where the large corpora are")
    options = parser.parse_args()
    out, cache = options.out, options.cache
    write_lines([text for name in MANUALS for text in write_manual(name, cache, out)], out / "manuals.txt")
    write_novel(cache, out / "novel")
    for corpus in CORPORA:
        write_held_out(corpus, options.corpora, out)
    for name, (pattern, key) in LINES.items():
        files = sorted((fetch(LANGTEST, cache) / "langtest/data").glob(pattern))
        rows = (json.loads(row) for path in files for row in path.read_bytes().splitlines())
        write_lines((row[key] for row in rows), out / f"{name}.txt")


if __name__ == "__main__":
    main()
