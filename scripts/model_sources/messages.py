"""The translated messages of three programs: prose on programming, which is otherwise seldom under free terms."""

import gettext
import json
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from scripts.model_sources.packages import Package
from scripts.model_sources.prose import ProseSource

TYPESCRIPT = Package(
    "npm",
    "typescript",
    "5.9.3",
    "10e108c9cf7d5f2879053dff18515fb405abf2ccef63eaaf017d9c571687a1d3",
    licence="Apache-2.0",
    credit="Microsoft",
    used="the compiler's translated messages",
)
POSTGRESQL = Package(
    "debian",
    "postgresql-15",
    "15.20-0+deb12u1",
    "8566850f295c2cb5034ff5dd5b40caf97eea81b75a841c8d1f691c05ab8815db",
    licence="the PostgreSQL licence (permissive)",
    credit="the PostgreSQL Global Development Group and its translators",
    used="the server's translated messages",
)
_FIREFOX = {
    "de": "c1268f8d2f0c1f2c2f83359a735dde6124cefedffb7444e58216ef5a0c6fad12",
    "fr": "5b0bb4fe0bf3309966d5c25369d18dfef32960c235b3e187b73027611d7d4f6f",
    "zh-CN": "95d994edf498e228be4b9ea867d76530f494e241a9438dd3381b267491323be9",
}
_PLACEHOLDER = re.compile(r"\{[^{}]*\}|%(?:\d\$)?[-#.*\d]*l*z?[A-Za-z]")
_FIREFOX_MESSAGE = re.compile(r"^(?:\s*[-.\w]+ ?= ?| +(?:\*?\[\w+\] )?)(.+)$", re.MULTILINE)


def program_messages(locale: str) -> tuple[ProseSource, ...]:
    name = f"firefox-esr-l10n-{locale.lower()}"
    firefox = Package(
        "debian", name, "153.9.0esr-1~deb12u1", _FIREFOX[locale], "MPL-2.0", "Mozilla's translators", "the messages"
    )
    readers = {"typescript": (TYPESCRIPT, _typescript), "postgresql": (POSTGRESQL, _postgresql)}
    return tuple(
        ProseSource(f"{locale[:2]}-{name}", package, "technical", partial(read, locale), sentences=False)
        for name, (package, read) in (readers | {"firefox": (firefox, _firefox)}).items()
    )


def _typescript(locale: str, folder: Path) -> Iterator[str]:
    path = folder / "package/lib" / locale.lower() / "diagnosticMessages.generated.json"
    return map(_plain, json.loads(path.read_bytes()).values())


def _postgresql(locale: str, folder: Path) -> Iterator[str]:
    for path in sorted(folder.glob(f"usr/share/locale/{locale.replace('-', '_')}/LC_MESSAGES/*.mo")):
        with path.open("rb") as file:
            yield from map(_plain, gettext.GNUTranslations(file)._catalog.values())  # type: ignore[attr-defined]


def _firefox(locale: str, folder: Path) -> Iterator[str]:
    with zipfile.ZipFile(next(folder.rglob(f"langpack-{locale}@*.xpi"))) as archive:
        for name in sorted(archive.namelist()):
            if name.endswith((".ftl", ".properties")):
                yield from map(_plain, _FIREFOX_MESSAGE.findall(archive.read(name).decode()))


def _plain(message: str) -> str:
    """A placeholder becomes a string that is no word, as inline code does."""
    return _PLACEHOLDER.sub("x0", re.sub("</?[a-z][^<>]*>", "", message))
