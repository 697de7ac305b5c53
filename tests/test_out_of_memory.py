"""When the compiled code cannot allocate, the caller gets MemoryError, and the corrector is as good as before."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

FAILING_NEW = """
#include <cstdlib>
#include <new>
extern "C" { long allocations_left = -1; }
void* operator new(std::size_t size) {
    void* memory = allocations_left >= 0 && allocations_left-- == 0 ? nullptr : std::malloc(size ? size : 1);
    return memory ? memory : throw std::bad_alloc();
}
"""
# Fails the first allocation, then the second, and so on, until a run needs no more.
FAIL_EACH = """
import ctypes, itertools, sys
from scripts.memory.samples import TEXTS
from spellchan import Corrector

language, channel = sys.argv[1:]
left, text = ctypes.c_long.in_dll(ctypes.CDLL(None), "allocations_left"), TEXTS[language][:220]

def work(corrector):
    decoder = corrector._engine.components.decoder
    selector = decoder.hold(text, 0.01, usage=corrector.survey([text]))
    return selector.select(0.3, [1.0] * len(selector.held), [None] * len(selector.held))

first = Corrector.load(language, channel=channel)
expected, raised = work(first), 0
assert expected.edits
for count in itertools.count():
    corrector = Corrector.load(language, channel=channel)  # with empty caches
    left.value = count
    try:
        assert work(corrector) == expected
    except MemoryError:
        raised += 1
    was_enough, left.value = left.value >= 0, -1
    assert work(corrector) == expected
    if was_enough:
        break
print(raised)
"""


@pytest.fixture(scope="module")
def failing_new(tmp_path_factory):
    if sys.platform != "linux" or not shutil.which("c++"):
        pytest.skip("needs a compiler, and LD_PRELOAD")
    library = tmp_path_factory.mktemp("preload") / "failing_new.so"
    subprocess.run(["c++", "-shared", "-fPIC", "-xc++", "-", "-o", library], input=FAILING_NEW.encode(), check=True)
    return library


@pytest.mark.parametrize("setup", ["en keyboard", "en ocr", "de keyboard", "fr ocr", "zh keyboard"])
def test_each_allocation_may_fail(failing_new, setup):
    root = Path(__file__).parents[1]
    env = os.environ | {"LD_PRELOAD": str(failing_new), "PYTHONPATH": str(root)}
    done = subprocess.run([sys.executable, "-c", FAIL_EACH, *setup.split()], env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert int(done.stdout) > 20
