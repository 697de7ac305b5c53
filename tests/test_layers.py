import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "spellchan"
CONTRACT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["contracts"][0]
DEPTHS = {name.strip(): depth for depth, row in enumerate(CONTRACT["layers"]) for name in re.split("[|:]", row)}
IMPORT = re.compile(r"^\s*(?:from|c?import)\s+spellchan(?:\.|\s+c?import\s+)(\w+)", re.MULTILINE)


def forbidden(layer, source):
    return {other for other in IMPORT.findall(source) if other != layer and DEPTHS[other] <= DEPTHS[layer]}


def test_imports_point_downward_in_what_import_linter_cannot_see():
    """That is Cython, its stubs, and Python's imports of compiled modules."""
    files = [path for path in PACKAGE.glob("*/**/*") if path.suffix in (".pyx", ".pxd", ".pxi", ".pyi", ".py")]
    assert sum(path.suffix == ".pyx" for path in files) > 20
    found = {path: forbidden(path.relative_to(PACKAGE).parts[0], path.read_text("utf-8")) for path in files}
    assert {path: layers for path, layers in found.items() if layers} == {}


@pytest.mark.parametrize(
    ("layer", "line"),
    [
        ("decoding", "from spellchan.typed.speller cimport Speller"),
        ("scanned", "    cimport spellchan.typed.speller"),
        ("lexicon", "from spellchan cimport typed"),
    ],
)
def test_an_import_upward_or_sideways_is_noticed(layer, line):
    assert forbidden(layer, line) == {"typed"}


def test_few_modules_stand_loose():
    assert len([path for path in PACKAGE.glob("*.py*") if path.stem != "__init__"]) <= 4


def test_the_tests_mirror_the_package():
    folders = {path.parent.name for path in (ROOT / "tests").glob("*/test_*.py")}
    assert folders - {"scripts"} <= set(DEPTHS)
