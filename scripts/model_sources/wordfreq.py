"""Word frequencies from the wordfreq package, for any of its languages.

A list is a gzipped MessagePack array: a header, then one bucket of words for each centibel of rarity, so that the
words of bucket n have the frequency 10 ** (-n / 100).
"""

import gzip
from pathlib import Path

import msgpack

from scripts.model_sources.packages import Package, fetch

WORDFREQ = Package(
    "pypi",
    "wordfreq",
    "3.1.1",
    "4b1c6ecffc6198be3396d5cf871c4423ca71c907c231348d352dd54d62b97473",
    licence="CC BY-SA 4.0",
    credit="Robyn Speer, wordfreq; counted from Wikipedia, Google Books Ngrams, the Leeds Internet Corpus, ParaCrawl, "
    "OPUS OpenSubtitles, the freely available SUBTLEX lists of Marc Brysbaert and colleagues, and others",
    used="word frequencies",
)


def word_frequencies(cache: Path, language: str = "en") -> dict[str, float]:
    """Each word's share of running text, commonest first. Words are case-folded; common misspellings are among them."""
    path = fetch(WORDFREQ, cache) / f"wordfreq/data/large_{language}.msgpack.gz"
    _header, *buckets = msgpack.unpackb(gzip.decompress(path.read_bytes()))
    return {word: 10 ** (-centibels / 100) for centibels, words in enumerate(buckets) for word in words}
