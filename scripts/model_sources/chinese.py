"""The sources of the Chinese model."""

import bz2
import json
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from scripts.model_sources import english_prose as english
from scripts.model_sources import prose_readers as readers
from scripts.model_sources.messages import program_messages
from scripts.model_sources.packages import Package, fetch
from scripts.model_sources.prose import ProseSource
from scripts.model_sources.sunpinyin import read_ngrams, read_words
from scripts.model_sources.wordfreq import WORDFREQ
from spellchan.lm.table import BEGIN, END, NEVER, SPECIAL_WORDS, Ngrams, NgramTable

SUNPINYIN = Package(
    "debian",
    "sunpinyin-data",
    "0.1.22+20170109-2",
    "e30b33b97cbe45af1b176a5c8e937078759d0c1f5344200a11e6ac802339a948",
    licence="CC BY-SA 3.0",
    credit="the open-gram project: Kefu Chai, Yong Sun, Wei Xue, Mike Qin, virus huo and Tinyfool; MDBG",
    used="the word list and the trigram model",
)
PYPINYIN = Package(
    "pypi",
    "pypinyin",
    "0.55.0",
    "d53b1e8ad2cdb815fb2cb604ed3123372f5a28c6f447571244aca36fc62a286f",
    licence="MIT",
    credit="mozillazg and 闲耘, pypinyin",
    used="readings of characters and phrases",
)
UNICODE = Package(
    "debian",
    "unicode-data",
    "15.0.0-1",
    "5efef23bbb1c6a133ecbdd63a2cfa07159ccacf5466a49e2426101c5ecd691fc",
    licence="the Unicode licence for data files (permissive)",
    credit="Unicode, Inc., the Unihan database",
    used="standard readings, Cangjie and four-corner codes, phonetic series and stroke counts",
)
FONTS = Package(
    "debian",
    "fonts-noto-cjk",
    "1:20220127+repack1-1",
    "4a2515eb6db3978b897fef9709ed0d2b1f4c6c4df4d83d6c4ef65f71f1b1f502",
    licence="SIL Open Font License 1.1",
    credit="Adobe and Google, Noto Sans CJK",
    used="how alike its glyphs are; no glyph is shipped",
)
LIBREOFFICE_HELP = replace(
    english.LIBREOFFICE_HELP,
    name="libreoffice-help-zh-cn",
    sha256="db867cdece4c2f9c7eebe65e519c6cf386fdcf49d6e061db3dffec893b3e1dee",
)
# For the sentence model alone.
PROSE = (
    ProseSource("zh-cataclysm", english.CATACLYSM, "conversational", readers.translated_messages("zh_CN")),
    ProseSource("zh-gnome", english.GNOME_HELP, "instructions", readers.gnome_help("zh_CN")),
    ProseSource("zh-libreoffice", LIBREOFFICE_HELP, "technical", readers.html_pages("usr/share/**/text/**/*.html")),
    *program_messages("zh-CN"),
)
PACKAGES = (SUNPINYIN, PYPINYIN, UNICODE, WORDFREQ, FONTS, *(source.package for source in PROSE))

Unihan = Mapping[str, Mapping[str, str]]  # field -> character -> value

_TONE_MARKS = "\u0304\u0301\u030c\u0300"


def word_trigrams(cache: Path) -> NgramTable:
    """Word 0 stands for all that is not Chinese, and for the end of a line. A full stop both ends and begins."""
    folder = next(fetch(SUNPINYIN, cache).glob("usr/lib/*/sunpinyin/data"))
    spellings = read_words(folder / "pydict_sc.bin")
    orders = read_ngrams(folder / "lm_sc.t3g")
    words = [*SPECIAL_WORDS, *sorted({spellings[word] for word in orders[0].ids[:, 0]} - {"", "。"})]
    numbers = {word: number for number, word in enumerate(words)} | {"。": END}
    renumbered = np.array([numbers.get(spelling, 0) for spelling in spellings], np.int32)
    return NgramTable.from_ngrams(words, [_part_sentences(n._replace(ids=renumbered[n.ids])) for n in orders])


def _part_sentences(ngrams: Ngrams) -> Ngrams:
    ids, log10, backoff = ngrams
    if ids.shape[1] == 1:
        stop = ids[:, 0] == END
        ids, log10, backoff = np.vstack([ids, [BEGIN]]), np.append(log10, NEVER), np.append(backoff, backoff[stop])
    else:
        ids[ids[:, 0] == END, 0] = BEGIN
    kept = (ids[:, :-1] != END).all(axis=1)
    return Ngrams(ids[kept], log10[kept], np.where(ids[:, -1] == END, 0, backoff)[kept])


def font(cache: Path) -> Path:
    return fetch(FONTS, cache) / "usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc"


def unihan(cache: Path) -> Unihan:
    fields: dict[str, dict[str, str]] = defaultdict(dict)
    for name in ("DictionaryLikeData", "Readings", "IRGSources"):
        with bz2.open(
            fetch(UNICODE, cache) / f"usr/share/unicode/Unihan_{name}.txt.bz2", "rt", encoding="utf-8"
        ) as file:
            for line in file:
                if line.startswith("U+"):
                    code, field, value = line.rstrip("\n").split("\t")
                    fields[field][chr(int(code[2:], 16))] = value
    return fields


def character_readings(cache: Path) -> dict[str, list[str]]:
    """The usual reading first; many of the others are long out of use."""
    table = json.loads((fetch(PYPINYIN, cache) / "pypinyin/pinyin_dict.json").read_bytes())
    return {chr(int(code)): [*map(numbered, readings.split(","))] for code, readings in table.items()}


def phrase_readings(cache: Path) -> dict[str, list[str]]:
    table = json.loads((fetch(PYPINYIN, cache) / "pypinyin/phrases_dict.json").read_bytes())
    return {text: [numbered(row[0]) for row in rows] for text, rows in table.items() if len(rows) == len(text)}


def numbered(syllable: str) -> str:
    """lǜ -> lv4"""
    letters = unicodedata.normalize("NFD", syllable).replace("u\u0308", "v")
    tone = next((tone for tone, mark in enumerate(_TONE_MARKS, 1) if mark in letters), 5)
    return "".join(filter(str.isascii, letters)) + str(tone)
