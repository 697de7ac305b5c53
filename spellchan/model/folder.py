"""A model on disk: a folder of files, and a manifest that gives the format version and each file's size and checksum.

Every file is checked against the manifest when the model is opened, which detects any accidental damage.
"""

import json
import mmap
import os
import sys
from pathlib import Path
from typing import Any, TypeVar

from zlib_ng.zlib_ng import crc32  # the same sum as zlib's, in a third of the time

from spellchan.errors import ModelError

Name = TypeVar("Name")

FORMAT_VERSION = 4  # earlier formats only lack some optional parts, and are read as they are
AUTO = "auto"  # in place of a language: each text's own
VARIETIES = {"en-US": ("en", "US"), "en-GB": ("en", "GB")}  # a shipped language, held to one spelling
MANIFEST = "manifest.json"
SETTINGS = "settings.json"

_PACKAGE = Path(__file__).resolve().parent.parent
_REMEDY = "reinstall spellchan, or copy or train the model again"
_LARGEST_MANIFEST = 1 << 20


def shipped_languages() -> list[str]:
    root = _shipped_root()
    names = os.listdir(root) if root.is_dir() else []
    return sorted(name for name in names if os.path.isfile(os.path.join(root, name, MANIFEST)))


def is_shipped(folder: Path) -> bool:
    return folder.parent == _shipped_root()


def split_variety(name: Name) -> tuple[Name | str, str | None]:
    """`en-GB`, also written `en_gb`, gives ("en", "GB"). A folder of that name is a model."""
    if not isinstance(name, str) or name[2:3] not in ("-", "_") or os.path.isfile(os.path.join(name, MANIFEST)):
        return name, None
    return VARIETIES.get(f"{name[:2].lower()}-{name[3:].upper()}", (name, None))


def locate(lang_or_path: str | os.PathLike[str]) -> Path:
    """The folder of a shipped language, or else the folder at this path."""
    lang_or_path, _ = split_variety(lang_or_path)
    if isinstance(lang_or_path, str) and lang_or_path in shipped_languages():
        return _shipped_root() / lang_or_path
    if lang_or_path == AUTO and not os.path.isdir(AUTO):
        raise ModelError(f"this needs one language, not {AUTO}: give {', '.join(shipped_languages())} or a model")
    if not os.fspath(lang_or_path) or not os.path.isdir(lang_or_path):
        languages = ", ".join(sorted([*shipped_languages(), *VARIETIES]))
        raise ModelError(
            f"no model {os.fspath(lang_or_path)!r}: give a model folder or a language (shipped: {languages})"
        )
    return Path(lang_or_path).resolve()


def write_manifest(folder: Path) -> None:
    """Record the size and checksum of each file now in `folder`."""
    files = {}
    for path in sorted(folder.iterdir()):
        if path.name != MANIFEST:
            data = path.read_bytes()
            files[path.name] = {"size": len(data), "crc32": crc32(data)}
    text = json.dumps({"format": FORMAT_VERSION, "files": files}, indent=2)
    (folder / MANIFEST).write_text(text + "\n", encoding="utf-8", newline="\n")


def read_manifest(folder: Path) -> dict[str, tuple[int, int]]:
    """Each file's (size, checksum)."""
    path = folder / MANIFEST
    if not path.is_file():
        raise ModelError(f"{folder} is not a model: it has no {MANIFEST}")
    try:
        with path.open("rb") as file:
            manifest: dict[str, Any] = json.loads(file.read(_LARGEST_MANIFEST))
        if manifest["format"] > FORMAT_VERSION:
            raise ModelError(
                f"{folder} is a model of format {manifest['format']}, newer than the {FORMAT_VERSION} "
                "that this release reads; upgrade spellchan"
            )
        if not all(name == Path(name).name and name.isprintable() for name in manifest["files"]):
            raise ValueError("a file lies outside the folder")
        return {name: (int(file["size"]), int(file["crc32"])) for name, file in manifest["files"].items()}
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise ModelError(f"{path} is damaged; {_REMEDY}") from None


def map_files(folder: Path, manifest: dict[str, tuple[int, int]]) -> dict[str, memoryview]:
    """Map each file of the manifest into memory, and verify its size and checksum."""
    if sys.byteorder != "little":
        raise ModelError("spellchan does not support big-endian processors: its models are little-endian")
    files = {name: _map_file(folder / name, size) for name, (size, _) in manifest.items()}
    for name, (_, checksum) in manifest.items():
        if crc32(files[name]) != checksum:
            raise ModelError(f"{folder / name} is altered: its checksum differs from the manifest's; {_REMEDY}")
    return files


def damaged(path: Path, cause: Exception) -> ModelError:
    """The error for a file that matches its checksum but cannot be used."""
    detail = f"{cause} is missing" if isinstance(cause, KeyError) else " ".join(str(cause).split())
    return ModelError(f"{path} is damaged, or not of this release ({detail}); {_REMEDY}")


def _map_file(path: Path, size: int) -> memoryview:
    if not path.is_file():
        raise ModelError(f"{path} is missing; {_REMEDY}")
    try:
        with path.open("rb") as file:
            found = os.fstat(file.fileno()).st_size
            if found != size:
                cause = "truncated" if found < size else "altered"
                raise ModelError(f"{path} is {cause}: it has {found} bytes, not {size}; {_REMEDY}")
            return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if size else b"")
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}") from None


def _shipped_root() -> Path:
    """Models sit inside an installed package, and beside it in a checkout."""
    return _PACKAGE / "models" if (_PACKAGE / "models").is_dir() else _PACKAGE.parent / "models"
