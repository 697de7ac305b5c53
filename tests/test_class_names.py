"""One class name has one meaning in the package."""

import re
from collections import defaultdict
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "spellchan"
DEFINITION = re.compile(
    r"^[ \t]*(?:c(?:p|type)?def +(?:packed +)?)?(?:class|struct|enum|union|cppclass) +_*(\w+)(?=[(:\[]| +\")",
    re.MULTILINE,
)
INCLUDE = re.compile(r'^include "(.+)"', re.MULTILINE)
# The HTTP schemas of the library's results. They mean the same, and the OpenAPI document publishes these names.
MIRRORED = {name: {"correction/results", "server/schemas"} for name in ("Edit", "Result", "Suggestion")}


def clashes(sources):
    """The names that several modules define. A module comprises its .pxd file and the files that it includes."""
    includers = {path.parent / name: path for path, source in sources.items() for name in INCLUDE.findall(source)}
    modules = defaultdict(set)
    for path, source in sources.items():
        for name in DEFINITION.findall(source):
            modules[name].add(includers.get(path, path).with_suffix("").as_posix())
    return {name: found for name, found in modules.items() if len(found) > 1}


def test_no_two_modules_define_a_class_of_the_same_name():
    files = (path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".pyx", ".pxd", ".pxi"))
    assert clashes({path.relative_to(PACKAGE): path.read_text("utf-8") for path in files}) == MIRRORED


@pytest.mark.parametrize(
    "line", ["    class _Arc(Base):", "cdef class Arc:", "ctypedef struct Arc:", "cpdef enum Arc:"]
)
def test_a_clash_is_noticed(line):
    sources = {"a.pxd": "cdef class Arc:", "a.pyx": 'include "part.pxi"', "part.pxi": "cdef class Arc:", "b.pyx": line}
    assert clashes({Path(name): source for name, source in sources.items()}) == {"Arc": {"a", "b"}}
