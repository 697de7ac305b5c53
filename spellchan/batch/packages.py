"""Tell the OCR files of a collection from the images and metadata that come with them.

A BagIt package is a folder with `bagit.txt`, whose content lies in `data/`. A METS package has a METS file.
"""

import html
import os
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from urllib.parse import unquote

from spellchan.documents.containers import is_pdf
from spellchan.documents.discovery import FoundFile, Warn, is_image, page_name
from spellchan.documents.encoding.reading import TextDecoder, file_chunks, read_text
from spellchan.documents.formats import DOCUMENT_SUFFIXES, HEAD_CHARACTERS, recognise, suffix_of
from spellchan.documents.layout.xml_tree import root_name
from spellchan.errors import InputError

_RECORD_SUFFIXES = (".jsonl", ".ndjson", ".csv", ".tsv", ".parquet")
# Where archives keep text about the content, within a bag's payload too.
_ABOUT_CONTENT = re.compile(
    r"(?:^|/)(?:metadata|submissionDocumentation)/|^data/logs/(?:fileFormat|fileUUIDs|filenameC|transfers/)"
    r"|(?:^|/)(?:read_?me|licen[cs]e|metadata|(?:tag)?manifest(?:-(?:md5|sha\d+))?|checksums?|md5(?:sums?)?)\.\w+$",
    re.IGNORECASE,
)
_MAX_NAMED = 5
_LOCATION = re.compile(r"""\bhref\s*=\s*(?:"([^"]*)"|'([^']*)')""")


class Selection(NamedTuple):
    """`packaged` are the names of those `items` that lie in a package."""

    items: list[FoundFile]
    left_out: list[Path]
    packaged: frozenset[str]


class _Package(NamedTuple):
    root: Path
    kind: str


def select_ocr_files(items: Sequence[FoundFile], named: set[Path], has_field: bool, warn: Warn) -> Selection:
    """Outside a package, only the images of pages that have an OCR file are left out. `named` ones were asked for."""
    listed = _listed_by_mets(items)
    pages = {page_name(item.path.name) for item in items if not is_image(item.path)}
    if any(is_image(item.path) and page_name(item.path.name) not in pages for item in items):
        pages.update(name for item in items for name in _named_images(item.path))
    kept, left_out, packaged = list[FoundFile](), list[Path](), set[str]()
    kept_in, left_in = Counter[_Package | None](), defaultdict[_Package | None, list[Path]](list)

    @cache
    def package_of(folder: Path) -> _Package | None:
        if os.path.isfile(folder / "bagit.txt"):
            return _Package(folder, "BagIt")
        outer = package_of(folder.parent) if folder.parent != folder else None
        return outer or (_Package(folder, "METS") if folder in listed else None)

    for item in items:
        path = Path(os.path.abspath(item.path))
        if package := package_of(path.parent):
            is_kept = _is_ocr_file(path, package, listed, has_field, item.path in named)
        else:
            is_kept = not (is_image(path) and page_name(path.name) in pages)
        kept_in[package] += is_kept
        left_in[package] += [path] * (not is_kept)
        kept += [item] * is_kept
        left_out += [item.path] * (not is_kept)
        packaged.update([item.name] * bool(package))
    for package, left in left_in.items():
        if package:
            warn(_notice(package, kept_in[package], left))
        elif left:
            warn(f"the images of pages that have an OCR file are not copied ({len(left):,})")
    return Selection(kept, left_out, frozenset(packaged))


def _notice(package: _Package, kept: int, left: list[Path]) -> str:
    """It names what is neither an image nor a bag's own record, in case that is a page after all."""
    inside = (path.relative_to(package.root).as_posix() for path in left if not is_image(path))
    names = [name for name in inside if package.kind != "BagIt" or name.startswith("data/")]
    names.sort(key=lambda name: suffix_of(name) not in DOCUMENT_SUFFIXES)
    named = "".join(f", {name}" for name in names[:_MAX_NAMED]) + ", …" * (len(names) > _MAX_NAMED)
    others = f", and not the {len(left):,} other{'s' * (len(left) != 1)} (images, metadata{named})" if left else ""
    root = os.path.relpath(package.root) if package.root.is_relative_to(Path.cwd()) else package.root
    return (
        f"{root} is a {package.kind} package: only its OCR files are written ({kept:,}){others}; "
        "put them into a copy of the package, whose checksums then need renewing"
    )


def _is_ocr_file(path: Path, package: _Package, listed: dict[Path, set[str]], has_field: bool, is_named: bool) -> bool:
    inside, suffix = path.relative_to(package.root).as_posix(), suffix_of(path.name)
    if (package.kind == "BagIt" and not inside.startswith("data/")) or is_image(path):
        return False
    if not path.is_file() or is_pdf(path) or recognise(head := _head(path)).has_layout:
        return True
    if suffix in (".xml", ".hocr") and not head.lstrip().startswith("<"):  # damaged, and to be reported
        return True
    if _ABOUT_CONTENT.search(inside) and not is_named:
        return False
    if is_named and suffix in DOCUMENT_SUFFIXES:
        return True
    if suffix == ".txt":
        return package.kind == "BagIt" or path.name in listed[package.root]
    return has_field and suffix in _RECORD_SUFFIXES


def _listed_by_mets(items: Sequence[FoundFile]) -> dict[Path, set[str]]:
    """For each folder with a METS file, the names of the files that it lists."""
    listed: dict[Path, set[str]] = {}
    for item in items:
        if suffix_of(item.name) in (".xml", ".mets") and root_name(_head(item.path).lstrip()) == "mets":
            names = listed.setdefault(Path(os.path.abspath(item.path)).parent, set())
            with suppress(InputError):
                addresses = (html.unescape("".join(found)) for found in _LOCATION.findall(read_text(item.path)))
                names.update(PureWindowsPath(unquote(address)).name for address in addresses)
    return listed


def _named_images(path: Path) -> list[str]:
    """Those that an OCR file names near its start, each as a `page_name`."""
    format = recognise(head := _head(path))
    return [page_name(PureWindowsPath(page.image).name) for page in format.pages(head, True) if page.image]


def _head(path: Path) -> str:
    """Enough to tell markup by, whatever its encoding. Empty for a binary file."""
    with suppress(InputError), closing(file_chunks(path)) as chunks:
        opening = next(chunks, b"") if path.is_file() else b""
        with suppress(InputError):
            return TextDecoder(str(path)).decode(opening)[:HEAD_CHARACTERS]
        return "" if b"\0" in opening else opening[:HEAD_CHARACTERS].decode("latin-1")
    return ""
