"""Every module under scripts/ imports, and every command answers --help when run as docs/maintaining.md says."""

import importlib.util
import runpy
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# The fuzzer needs atheris and an instrumented build, and its options are libFuzzer's: .ci/fuzz runs it.
FILES = [path for path in sorted(ROOT.glob("scripts/**/[!_]*.py")) if path.name != "fuzz.py"]
MODULES = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in FILES}
COMMANDS = [name for name, path in MODULES.items() if '__name__ == "__main__"' in path.read_text("utf-8")]


def test_the_libraries_import():
    libraries = MODULES.keys() - COMMANDS
    assert libraries
    has_torch = importlib.util.find_spec("torch")
    for name in sorted(name for name in libraries if has_torch or "torch" not in MODULES[name].read_text("utf-8")):
        assert importlib.import_module(name).__doc__, f"{name} does not say what it is for"


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")  # one command may have imported another
@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_answers_help(name, monkeypatch, capsys):
    if "import kenlm" in MODULES[name].read_text("utf-8"):
        pytest.importorskip("kenlm")
    monkeypatch.setattr(sys, "argv", [name, "--help"])
    with pytest.raises(SystemExit) as ending:
        runpy.run_module(name, run_name="__main__")
    assert not ending.value.code
    assert capsys.readouterr().out.lower().startswith("usage:")
