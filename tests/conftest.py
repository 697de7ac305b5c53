import os
import re
import shutil
import subprocess
import sys
import uuid
from pathlib import Path

import click
import pytest
from hypothesis import HealthCheck, settings

import spellchan
from spellchan.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=150, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if sys.platform == "win32" and item.get_closest_marker("posix"):
        pytest.skip("needs a POSIX system")


@pytest.fixture(autouse=True)
def user_folder(tmp_path_factory, monkeypatch):
    """The editors' own word list is never the developer's."""
    folder = tmp_path_factory.getbasetemp() / "config" / uuid.uuid4().hex
    for variable in ("XDG_CONFIG_HOME", "APPDATA", *["HOME"] * (sys.platform == "darwin")):
        monkeypatch.setenv(variable, str(folder))
    return Path(click.get_app_dir("spellchan"))


@pytest.fixture(autouse=True)
def scores_folder(tmp_path_factory, monkeypatch):
    """Each test has its own cache of the second pass's scores."""
    folder = tmp_path_factory.getbasetemp() / "scores" / uuid.uuid4().hex
    monkeypatch.setenv("SPELLCHAN_CACHE", str(folder))
    return folder


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Write files, given by their names, into the working folder."""
    monkeypatch.chdir(tmp_path)

    def write(contents):
        for name, content in contents.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)

    return write


@pytest.fixture
def check(capsys):
    """Run `check` in this process, by default on the working folder; gives its status, its lines and its messages."""

    def check(*arguments):
        has_path = any(os.path.lexists(argument) for argument in arguments)
        status = main(["check", *map(str, arguments), *([] if has_path else ["."])])
        printed = capsys.readouterr()
        lines = [
            re.sub(r"^[^:\"]*", lambda name: name[0].replace(os.sep, "/"), line) for line in printed.out.splitlines()
        ]
        return status, lines, printed.err

    return check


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


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if not (path := next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)):
        pytest.skip("needs Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
