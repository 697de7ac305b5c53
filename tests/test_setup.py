"""A build that cannot work says why, before it starts."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="gives GCC's options")]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"CC": "no-compiler", "CXX": "no-compiler"}, "apt install g++ python3-dev"),
        ({"CPPFLAGS": "-U__BYTE_ORDER__ -D__BYTE_ORDER__=__ORDER_BIG_ENDIAN__"}, "does not support big-endian"),
    ],
)
def test_a_build_is_refused(tmp_path, settings, message):
    pytest.importorskip("Cython")
    shutil.copy(Path(__file__).parents[1] / "setup.py", tmp_path)
    command = [sys.executable, "setup.py", "build_ext"]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 1 and message in done.stderr and "Traceback" not in done.stderr
