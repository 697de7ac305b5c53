import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import spellchan

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=150, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def fixtures():
    return Path(__file__).parent / "fixtures"


@pytest.fixture(scope="session")
def corrector():
    return spellchan.Corrector.load()


@pytest.fixture(scope="session")
def scanner(corrector):
    return corrector.with_options(channel="ocr")


@pytest.fixture(scope="session")
def run():
    """Run the command in a process of its own; `stdout` and `stderr` come back as text with their line ends."""

    def run(*arguments, stdin=b"", env=None, **options):
        done = subprocess.run(
            [sys.executable, "-m", "spellchan", *map(str, arguments)],
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            capture_output=True,
            env=os.environ | (env or {}),
            timeout=300,
            **options,
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert "Traceback" not in done.stderr
        return done

    return run
