"""A model whose checksums match its damage, as one in somebody else's repository may, is refused with a message."""

import json
import math
import shutil
import struct

import pytest

from scripts.memory.models import SMALL_MODELS, parts_of, write_model
from spellchan import Corrector, ModelError
from spellchan.model.folder import locate, shipped_languages, write_manifest

SETTINGS = ("settings.json", "")


def load(folder, language, changes, channel="keyboard"):
    parts = parts_of(language) | changes
    write_model({name: data for name, data in parts.items() if data is not None}, folder)
    return Corrector.load(folder, channel=channel)


def settings_with(language, path, value):
    settings = holder = json.loads(parts_of(language)[SETTINGS])
    *sections, key = path.split(".")
    for section in sections:
        holder = holder[section]
    holder[key] = value
    if value is None:
        del holder[key]
    return {SETTINGS: json.dumps(settings).encode()}


@pytest.mark.slow
@pytest.mark.parametrize("language", shipped_languages())
def test_a_copy_of_a_shipped_model_is_valid(tmp_path, language):
    copy = shutil.copytree(locate(language), tmp_path / language)
    assert [Corrector.load(copy, channel=channel).language for channel in ("keyboard", "ocr")] == [language] * 2


@pytest.mark.parametrize("language", SMALL_MODELS)
def test_the_small_models_make_edits_while_they_are_whole(tmp_path, language):
    assert load(tmp_path, language, {}).check(SMALL_MODELS[language]).edits


# Letters and hashes can be anything, and a table by label has nothing to point to.
FREE = ("chars", "letters", "sightings", "families", "plain")
TABLES = [table for file, table in parts_of("es") if file == "lexicon.tables"]


@pytest.mark.parametrize("table", [table for table in TABLES if not table.endswith(FREE)])
def test_a_table_that_points_outside_the_others_is_refused(tmp_path, table):
    name = ("lexicon.tables", table)
    with pytest.raises(ModelError, match=r"lexicon\.tables is damaged.*the table"):
        load(tmp_path, "es", {name: b"\xff" * len(parts_of("es")[name])})


@pytest.mark.parametrize("table", [table for table in TABLES if table != "sightings"])
def test_a_table_that_is_cut_short_is_refused(tmp_path, table):
    name = ("lexicon.tables", table)
    with pytest.raises(ModelError, match=r"lexicon\.tables is damaged"):
        load(tmp_path, "es", {name: parts_of("es")[name][: len(parts_of("es")[name]) // 32 * 16 - 4]})


@pytest.mark.parametrize("table", ["words.slots", "entries", "sightings", "forms.edges", "parts.entries"])
def test_a_missing_table_is_named(tmp_path, table):
    with pytest.raises(ModelError, match=f"{table} is missing"):
        load(tmp_path, "es", {("lexicon.tables", table): None})


@pytest.mark.parametrize(
    ("language", "name", "change"),
    [
        ("en", ("lexicon.tables", "words.slots"), lambda table: b"\1\0\0\0" * (len(table) // 4)),  # a search never ends
        ("en", ("context.tables", "hidden"), lambda table: table[:-2]),
        ("en", ("context.tables", "bag_weights"), lambda table: table[:5]),
        ("en", ("context.tables", "output_bias"), lambda table: b"\xff\xff\xff\x7f" + table[4:]),
        ("en", ("sentence.tables", "hidden"), lambda table: table[:-32]),
        ("en", ("sentence.tables", "left.recurrent"), lambda table: b"\x80" + table[1:]),
        ("en", ("sentence.tables", "inputs.scales"), lambda table: struct.pack("<f", math.nan) + table[4:]),
        ("en", ("sentence.tables", "outputs.bias"), lambda table: table[:-2]),
        ("en", ("sentence.tables", "right.shapes"), lambda table: table[:-2]),
        ("en", ("sentence.tables", "sigmoid"), lambda table: b"\xff\x7f" + table[2:]),
        ("en", ("channels.tables", "keyboard"), lambda table: struct.pack("<QQfI", 0, 0, -1, 0)),
        ("en", ("channels.tables", "keyboard"), lambda table: struct.pack("<QQfI", 97, 98, math.nan, 0)),
        ("en", ("words.klm", ""), lambda data: data[:400] + b"\xff" * 64 + data[464:]),
        ("zh", ("channels.tables", "keyboard"), lambda table: table[:-4]),
        ("zh", ("channels.tables", "keyboard"), lambda table: table[:-4] + b"a\0\1\0"),
        ("zh", ("channels.tables", "rarities"), lambda table: table[:9]),
        ("zh", ("channels.tables", "readings"), lambda table: "在\f".encode()),
    ],
)
def test_damage_to_the_other_parts_is_refused(tmp_path, language, name, change):
    with pytest.raises(ModelError, match="damaged"):
        load(tmp_path, language, {name: change(parts_of(language)[name])})


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("letters", None),
        ("folds", {"a": "ab"}),
        ("affixes", [["s", "", "("]]),
        ("respellings", [["ss", "\\9"]]),
        ("regional", {"sign": "a"}),
        ("unseen_mass", math.nan),
        ("script", "runes"),
        ("scan_conventions", {"ordinals": "th"}),
        ("scan_conventions", {"bar_may_be_word": "yes"}),
        ("acronym_articles", ["a"]),
        ("channels.keyboard.judge.ending", 1),
        ("channels.keyboard.beam.beam_size", -1),
        ("channels.keyboard.lattice.window", "wide"),
        ("channels.keyboard.lattice.window", None),
        ("channels.keyboard.suggest.known_lead", None),
    ],
)
def test_a_senseless_setting_is_named(tmp_path, path, value):
    with pytest.raises(ModelError, match=f"damaged.*{path.rpartition('.')[2]}"):
        load(tmp_path, "es", settings_with("es", path, value))


def test_a_beam_with_no_room_is_a_message(tmp_path):
    corrector = load(tmp_path, "en", settings_with("en", "channels.keyboard.beam.beam_size", 0))
    with pytest.raises(ModelError, match="no probability"):
        corrector.correct("I got a leter.")


@pytest.mark.parametrize("limit", ["lattice.most", "lattice.breadth", "stretches.breadth"])
def test_a_search_with_no_room_leaves_sound_text_alone(tmp_path, limit):
    corrector = load(tmp_path, "es", settings_with("es", f"channels.ocr.{limit}", 0), "ocr")
    assert corrector.correct("El niño mira la rnesa y el lib ro.").startswith("El niño mira la ")


def test_a_word_that_its_own_hash_table_lacks_is_no_crash(tmp_path):
    name = ("lexicon.tables", "words.slots")
    assert load(tmp_path, "en", {name: bytes(len(parts_of("en")[name]))}).suggest("leter")[0].text == "letter"


def test_a_manifest_cannot_name_a_file_outside_its_folder(tmp_path, fixtures):
    model = shutil.copytree(fixtures / "model-v1", tmp_path / "model")
    manifest = json.loads((model / "manifest.json").read_text())
    manifest["files"]["../model/words.klm"] = manifest["files"]["words.klm"]
    (model / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(ModelError, match=r"manifest\.json is damaged"):
        Corrector.load(model)


def test_check_refuses_a_repositorys_damaged_model(files, check, fixtures, tmp_path):
    files({"spellchan.toml": 'lang = "model"\n', "a.md": "I got a leter.\n"})
    model = shutil.copytree(fixtures / "model-v1", tmp_path / "model")
    data = (model / "lexicon.tables").read_bytes()
    (model / "lexicon.tables").write_bytes(data[: len(data) // 3].ljust(len(data), b"\xff"))
    write_manifest(model)
    status, found, messages = check()
    assert (status, found) == (2, []) and "lexicon.tables is damaged" in messages


def test_a_saved_channel_cannot_set_the_limits_of_the_search(tmp_path, fixtures):
    saved = json.loads((fixtures / "channel-v2.json").read_text("utf-8"))
    saved["spacing"]["breadth"] = 0
    (tmp_path / "channel.json").write_text(json.dumps(saved))
    with pytest.raises(ModelError, match="damaged"):
        Corrector.load(channel=tmp_path / "channel.json")
