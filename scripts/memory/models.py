"""Small models, and damage to them that their checksums do not show."""

import json
import math
import struct
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from spellchan.chinese.confusions import HAN, pack_confusions
from spellchan.chinese.pinyin import Pronunciations
from spellchan.lexicon.packing import EntryFields, lexicon_tables
from spellchan.model.folder import MANIFEST, SETTINGS, locate, write_manifest
from spellchan.model.model import CHANNELS, CONTEXT_MODEL, LEXICON, SENTENCE_MODEL
from spellchan.model.tables import read_tables, write_tables

# Each with a text that its few words can correct.
SMALL_MODELS = {
    "en": "I got a leter form my bank. Tlie let ter frorn mybank, and a letter from from the bnak.",
    "es": "El nino compra una casa. La nina mira el guardabosqe y lavaria la cancion, el lib ro, la rnesa.",
    "es-sentences": "La csaa es grande. La cosa es grande y el nino mira la rnesa.",
    "zh": "我再家里看书。我在家理看书，",
}

_FIXTURES = Path(__file__).parents[2] / "tests" / "fixtures"
_FOLDERS = {"en": "model-v3", "es": "model-v2", "es-sentences": "model-v4"}
_NOT_SHARED = (LEXICON, CHANNELS, CONTEXT_MODEL, SENTENCE_MODEL)  # by the English and the Chinese model
_DAMAGE = struct.Struct("<BBH4s")  # which part, how, where in it, and with what
_ODD_NUMBERS = (0, -1, 1, 0.5, 9999, -9999, 1 << 40, math.nan)
_ODD_VALUES: tuple[object, ...] = (*_ODD_NUMBERS, "", "a", "ab(", "\\9", None, True, [], [[]], ["a"], {})

Parts = dict[tuple[str, str], bytes]  # by file and table; a file that is not made of tables has the one table ""


def write_damaged_model(language: str, damages: bytes, folder: Path) -> None:
    parts = dict(parts_of(language))
    names = [*parts, *[(SETTINGS, "")] * 8]
    for which, how, where, filling in _DAMAGE.iter_unpack(damages[: len(damages) // _DAMAGE.size * _DAMAGE.size]):
        if (name := names[which % len(names)]) in parts:
            damage = _damaged_settings if name[0] == SETTINGS else _damaged_table
            parts[name] = damage(parts[name], how, where, filling)
            if how == 0xFF and name[1]:
                del parts[name]
    write_model(parts, folder)


def write_model(parts: Parts, folder: Path) -> None:
    for file in {file for file, _ in parts}:
        if (file, "") in parts:
            (folder / file).write_bytes(parts[file, ""])
        else:
            write_tables(folder / file, {table: data for (name, table), data in parts.items() if name == file})
    write_manifest(folder)


@cache
def parts_of(language: str) -> Parts:
    if language == "zh":
        return _chinese_parts()
    parts: Parts = {}
    for path in sorted((_FIXTURES / _FOLDERS[language]).iterdir()):
        tables = read_tables(memoryview(path.read_bytes())) if path.suffix == ".tables" else {"": path.read_bytes()}
        parts |= {(path.name, table): bytes(data) for table, data in tables.items() if path.name != MANIFEST}
    return parts


def _chinese_parts() -> Parts:
    """The borrowed n-grams and sentence model know nothing of its words, but all the code is reached anyway."""
    words = [*"我在再家里理看书", "家里", "看书", "在家"]
    lexicon = lexicon_tables({word: EntryFields(0, -2, len(word) - 2, flags=0) for word in words}, str)
    confusions = pack_confusions({("在", "再"): (0.1, 4), ("里", "理"): (0.1, 3), ("再", "在"): (2, 4)})
    readings = Pronunciations(
        {"在": ["zai4"], "再": ["zai4"], "里": ["li3"], "理": ["li3"]}, {"家里": ["jia1", "li5"]}
    ).pack()
    channels = {"keyboard": confusions, "ocr": confusions, "rarities": bytes(len(HAN)), "readings": readings}
    sentence_model = {name: data for name, data in parts_of("es-sentences").items() if name[0] == SENTENCE_MODEL}
    settings = json.loads((locate("zh") / SETTINGS).read_bytes())
    settings["channels"]["keyboard"]["min_confidence"] = 0.01
    rows = sentence_model[SENTENCE_MODEL, "spellings"].count(b"\n") + 1
    return {
        **{name: data for name, data in parts_of("en").items() if name[0] not in _NOT_SHARED},
        **{(LEXICON, table): bytes(data) for table, data in lexicon.items()},
        **{(CHANNELS, table): data for table, data in channels.items()},
        **sentence_model,
        (SENTENCE_MODEL, "spellings"): "\n".join(map(chr, range(ord("在"), ord("在") + rows))).encode(),
        (SETTINGS, ""): json.dumps(settings).encode(),
    }


def _damaged_table(table: bytes, how: int, where: int, filling: bytes) -> bytes:
    at = where * max(len(table) >> 16, 1) % (len(table) or 1)
    at = len(table) - 1 - at if how & 8 else at
    if how % 8 == 0:
        return table[: at - at % 4]
    if how % 8 == 1:
        return table[:at] + filling[:1] * (len(table) - at)
    filling = filling if how % 8 == 2 else bytes([filling[0] >> how % 8 - 3])  # small numbers pass more often
    return (table[:at] + filling + table[at + len(filling) :])[: len(table)]


def _damaged_settings(text: bytes, how: int, where: int, _: bytes) -> bytes:
    settings = json.loads(text)
    places = list(_places(settings))
    holder, key = places[where % len(places)]
    if (choice := how % (len(_ODD_VALUES) + 2)) < len(_ODD_VALUES):
        holder[key] = _ODD_VALUES[choice]
    else:
        del holder[key]
    return json.dumps(settings).encode()


def _places(value: Any) -> Iterator[tuple[Any, Any]]:
    """The places in the settings to damage. Of a list, and of the judge's weights, only the first is used."""
    keys = list(value) if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys[:1] if isinstance(value, list) or "bias" in keys else keys:
        yield value, key
        yield from _places(value[key])
