"""Unpack translated manuals that no model is trained on, from which the German, French and Chinese judges learn.

Each manual becomes a folder of pages, such as guide-de. Their sentences also become lines, as in manuals-de.txt.
None of it is shipped. Manual pages need pandoc.
"""

import argparse
import gzip
import random
import re
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path
from zipfile import ZipFile

from scripts.model_sources.packages import Package, fetch
from scripts.model_sources.prose import clean_paragraphs
from scripts.model_sources.prose_readers import html_paragraphs
from scripts.recipes.from_dictionary import is_english
from spellchan.documents.encoding.code_pages import try_decoding

# The folder of each manual, and Debian's package and its version.
MANUALS = (
    ("guide", "maint-guide", "1.2.53"),
    ("guide", "debian-faq", "11.1"),
    ("reference", "debian-reference", "2.100"),
    ("gimp", "gimp-help", "2.10.34-2"),
)
# Manuals that are full of identifiers and English phrases. They add no lines.
FRENCH_REFERENCES = (
    ("scilab", "scilab-doc", "6.1.1+dfsg2-6"),
    ("texworks", "texworks-help", "20210308-2"),
    ("man", "manpages", "4.18.1-1"),
)
CHECKSUMS = {
    "manpages-fr": "ec29759cc0e4a44dc7719c1e32869d0060667049e584f09556f0d982b969ea33",
    "scilab-doc-fr": "103104cd4ca81c65673e02cc619b70cd675314b9cc675e030990e18cf65b3615",
    "texworks-help-fr": "055cab1a4f36ab7dcb01cf26df7a5c930a9d6d71800e1da0415abf6b22098e0f",
    "maint-guide-de": "821afc6b85ffe9cbc9b7acbcdd5876ccbb855c3876ee5524d21602fd41d979c1",
    "maint-guide-fr": "02e6c94eac2c471b898a160717d50f44a3696dfbffda7a9ee74017a6dcd00da8",
    "maint-guide-zh-cn": "d605b60a034f63857bc44205aed5ad7ba6e17d0d2b1ba5e79179b4e7ec4ee4bc",
    "debian-faq-de": "e9a8d8234f4b182660d521f80f50cea87f797b4541005a3d64fab7777766f6de",
    "debian-faq-fr": "e83cbcc28106fc35f6665a6b0c54c2bd66db481de409764ce35b715baca510df",
    "debian-faq-zh-cn": "3545356b1aa04d87e91dd15e8406210cf5b4f476662e597897bcb42234591758",
    "debian-reference-de": "3b0ce65fd63e75ddf8eb07ca36293425135080e690a07e06a6ac8bc8040ef0aa",
    "debian-reference-fr": "01424cba9bfa2e13166da22d3d692d33a22ec7d8ef935ec81fd8802746087f65",
    "debian-reference-zh-cn": "6d2d8d9a646397e28b04cdff23d2e4374101ebf9be348e35961af62c8a2d0977",
    "gimp-help-de": "06d1f51828e0c68d373bbdd0d34c695e6405062143cd612407cd0fcf9531c199",
    "gimp-help-fr": "6f1409dc1078f6660490a399e6da0a37cb31c4224b66da400fdf2148c33e4cf6",
    "gimp-help-zh-cn": "4b2c2c8c0e92dde4d278d668e0ae83fd3731ef1e717d76240ae60339b703efda",
}
LOCALES = ("de", "fr", "zh-cn")
MAX_LINES = 6000

_GAP = re.compile(r"(?<=[a-z)][.?!]) (?=[A-ZÄÖÜÉ])|(?<=[。？！])")
_HAN = re.compile("[\u4e00-\u9fff]{4}")
_SHORTEST = 12  # characters


def write_manuals(manuals: Iterable[tuple[str, str, str]], locale: str, cache: Path, out: Path) -> list[str]:
    """Returns the pages."""
    pages = []
    for folder, name, version in manuals:
        package = f"{name}-{locale}"
        unpacked = fetch(Package("debian", package, version, CHECKSUMS[package], "", "", "tuning"), cache)
        (target := out / f"{folder}-{locale[:2]}").mkdir(parents=True, exist_ok=True)
        for page, data in _pages(unpacked):
            pages.append(try_decoding(data, "utf-8") or data.decode("latin-1"))
            (target / f"{name}-{page}").write_text(pages[-1], "utf-8", newline="")
    return pages


def _pages(folder: Path) -> Iterator[tuple[str, bytes]]:
    yield from ((page.name, page.read_bytes()) for page in sorted(folder.rglob("*.html")))
    for path in sorted(folder.glob("usr/share/man/fr/*/*.gz"), key=str)[2::3]:  # the others are left for measuring
        page = gzip.decompress(path.read_bytes())
        if html := subprocess.run(["pandoc", "-f", "man"], input=page, capture_output=True, check=False).stdout:
            yield f"{path.stem}.html", html
    for path in sorted(folder.rglob("*_help.jar")):
        with ZipFile(path) as jar:
            yield from ((Path(name).name, jar.read(name)) for name in jar.namelist() if name.endswith(".html"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--cache", type=Path, default=Path(__file__).resolve().parents[2] / ".cache")
    options = parser.parse_args()
    write_manuals(FRENCH_REFERENCES, "fr", options.cache, options.out)
    for locale in LOCALES:
        pages = write_manuals(MANUALS, locale, options.cache, options.out)
        paragraphs = clean_paragraphs(text for page in pages for text in html_paragraphs(page))
        lines = [line.strip() for text in paragraphs for line in _GAP.split(text) if len(line) >= _SHORTEST]
        lines = [line for line in lines if (_HAN.search(line) if locale == "zh-cn" else not is_english(line))]
        random.Random(0).shuffle(lines)
        text = "".join(f"{line}\n" for line in lines[:MAX_LINES])
        (options.out / f"manuals-{locale[:2]}.txt").write_text(text, "utf-8")


if __name__ == "__main__":
    main()
