import graphlib
import re
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "spellchan"
CONTRACT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["contracts"][0]
DEPTHS = {name.strip(): depth for depth, row in enumerate(CONTRACT["layers"]) for name in re.split("[|:]", row)}
IMPORT = re.compile(r"^\s*(?:from|c?import)\s+spellchan(?:\.|\s+c?import\s+)(\w+)", re.MULTILINE)
WHOLE_IMPORT = re.compile(
    r"^\s*(?:from (spellchan[\w.]*) c?import (\([^)]*|.*)|c?import (spellchan[\w.]*))", re.MULTILINE
)
INCLUDE = re.compile(r'^include "(.+)"', re.MULTILINE)
SOURCES = (".pyx", ".pxd", ".pxi", ".pyi", ".py")


def module_of(path):
    return ".".join(path.with_suffix("").parts).removesuffix(".__init__")


def import_graph(sources):
    """The modules that each one imports, even inside a function, for type checking, or in an included file."""
    modules, graph = set(map(module_of, sources)), defaultdict(set)
    for path, source in sources.items():
        named = {module_of(path.parent / name) for name in INCLUDE.findall(source)}
        for package, names, module in WHOLE_IMPORT.findall(source):
            members = {f"{package}.{name}" for name in re.findall(r"(?:^|[(,])\s*(\w+)", names)}
            named |= (members & modules) | ({module or package} if module or members - modules else set())
        graph[module_of(path)] |= named - {module_of(path)}
    return graph


def cycle_in(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]


def forbidden(layer, source):
    return {other for other in IMPORT.findall(source) if other != layer and DEPTHS[other] <= DEPTHS[layer]}


def test_imports_point_downward_in_what_import_linter_cannot_see():
    """That is Cython, its stubs, and Python's imports of compiled modules."""
    files = [path for path in PACKAGE.glob("*/**/*") if path.suffix in SOURCES]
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


def test_no_modules_import_each_other():
    files = (path for path in PACKAGE.rglob("*") if path.suffix in SOURCES)
    graph = import_graph({path.relative_to(ROOT): path.read_text("utf-8") for path in files})
    assert "spellchan.decoding.lattice" in graph["spellchan.decoding.decoder"]
    assert cycle_in(graph) is None


@pytest.mark.parametrize(
    "line", ["    from spellchan.a import f", "from spellchan import (\n    c,\n    a,\n)", "cimport spellchan.a"]
)
def test_a_cycle_is_noticed(line):
    sources = {"a.pxd": "from spellchan.b cimport B", "b.pyx": 'include "part.pxi"', "part.pxi": line, "c.py": ""}
    graph = import_graph({Path("spellchan", name): source for name, source in sources.items()})
    assert set(cycle_in(graph)) == {"spellchan.a", "spellchan.b", "spellchan.part"}


def test_few_modules_stand_loose():
    assert len([path for path in PACKAGE.glob("*.py*") if path.stem != "__init__"]) <= 4


def test_the_tests_mirror_the_package():
    folders = {path.parent.name for path in (ROOT / "tests").glob("*/test_*.py")}
    assert folders - {"scripts", "portability"} <= set(DEPTHS)


def test_the_modules_to_optimise_exist():
    """A renamed one would silently get slower."""
    hot = re.search(r"(?s)HOT_MODULES = \{(.*?)\}", (ROOT / "setup.py").read_text("utf-8"))[1]
    compiled = {module_of(path.relative_to(ROOT)) for path in PACKAGE.rglob("*.pyx")}
    assert set() < set(re.findall(r'"(.+)"', hot)) < compiled
