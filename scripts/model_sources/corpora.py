"""The large corpora. No registry has them, so the maintainer gives their folder; see docs/maintaining.md.

Each is xz-compressed text with a paragraph a line and a blank line between documents. Some documents are held out:
no model reads them, so that errors can be seeded into them to fit the judge.
"""

import hashlib
import lzma
from collections.abc import Iterator
from itertools import chain, groupby
from pathlib import Path
from typing import NamedTuple

from spellchan.errors import SpellchanError


class LargeCorpus(NamedTuple):
    name: str
    held_out: int  # one document in so many
    used: str
    credit: str
    licence: str
    suffix: str = ".txt.xz"

    def path(self, folder: Path) -> Path:
        path = folder / f"{self.name}{self.suffix}"
        if not path.is_file():
            raise SpellchanError(f"{path} is missing; docs/maintaining.md says how to make it")
        return path

    def documents(self, folder: Path, *, held_out: bool = False) -> Iterator[list[str]]:
        """The paragraphs of each document that is for training, or else of each that is held out."""
        with lzma.open(self.path(folder), "rt", encoding="utf-8") as file:
            runs = (lines for is_text, lines in groupby(map(str.strip, file), bool) if is_text)
            for number, lines in enumerate(runs, 1):
                if (number % self.held_out == 0) == held_out:
                    yield list(lines)

    def paragraphs(self, folder: Path, *, held_out: bool = False) -> Iterator[str]:
        return chain.from_iterable(self.documents(folder, held_out=held_out))

    def notice(self, folder: Path) -> str:
        with self.path(folder).open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        fields = (f"Used: {self.used}", f"Credit: {self.credit}", f"Licence: {self.licence}", f"SHA-256: {digest}")
        return "\n  ".join((f"Corpus {self.name}", *fields)) + "\n"


MANUALS = LargeCorpus(
    "en-manuals",
    10,
    "the prose of kubernetes/enhancements, MicrosoftDocs/cpp-docs, MicrosoftDocs/PowerShell-Docs and "
    "OWASP/CheatSheetSeries",
    "the Kubernetes authors; Microsoft and contributors; the OWASP Cheat Sheet Series' contributors",
    "Apache-2.0; CC BY 4.0; CC BY-SA 4.0",
)
WIKIPEDIA = LargeCorpus("en-wikipedia", 60, "articles of English Wikipedia", "Wikipedia contributors", "CC BY-SA 3.0")
NOVELS = LargeCorpus(
    "en-novels",
    33,
    "English novels of 1840 to 1920",
    "the European Literary Text Collection (ELTeC), COST Action Distant Reading",
    "public domain; markup CC BY 4.0",
)
CORPORA = (MANUALS, WIKIPEDIA, NOVELS)
GERMAN_NOVELS = NOVELS._replace(name="de-novels", used="German novels of 1840 to 1920")
FRENCH_NOVELS = NOVELS._replace(name="fr-novels", used="French novels of 1840 to 1920")
CHINESE_WIKIPEDIA = LargeCorpus(
    "zh-wikipedia", 60, "articles of Chinese Wikipedia, in simplified characters", "Wikipedia contributors", "CC BY-SA"
)
MISREADINGS = LargeCorpus(
    "en-misreadings",
    0,
    "misreadings in HathiTrust's books, with their counts: rulesets/CorrectionRules.txt of tedunderwood/DataMunging",
    "Ted Underwood",
    "CC BY 3.0",
    ".tsv.xz",
)


def misreadings(folder: Path) -> Iterator[tuple[str, str, float]]:
    """(what the OCR read, the word that was printed, how often)."""
    with lzma.open(MISREADINGS.path(folder), "rt", encoding="utf-8") as file:
        for line in file:
            seen, meant, count = line.split("\t")
            yield seen, meant, float(count)
