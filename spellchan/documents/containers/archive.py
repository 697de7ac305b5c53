"""DOCX, ODT and EPUB: zip archives of XML. The members without prose are copied as they are."""

import codecs
import errno
import posixpath
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from spellchan.documents.encoding.reading import TextDecoder
from spellchan.documents.formats.archive_text import ArchiveText, Member
from spellchan.documents.formats.epub import EpubPackage, EpubPage
from spellchan.documents.formats.office import OpenDocumentXml, WordXml, styles_in
from spellchan.documents.layout.xml_tree import refuse_entities, start_tags
from spellchan.documents.passages import Format
from spellchan.documents.source import BlockWriter, Source
from spellchan.errors import InputError
from spellchan.language.codes import language_code
from spellchan.text.splicing import Splice, spliced

LARGEST_ARCHIVE, LARGEST_TEXT, MOST_MEMBERS = 1_000_000_000, 50_000_000, 20_000  # the first two in unpacked bytes

_WORD_PARTS = (".main+xml", ".footnotes+xml", ".endnotes+xml", ".header+xml", ".footer+xml")
_EPUB_PARTS = ("application/xhtml+xml", "application/x-dtbncx+xml")
_SIGNATURES = ("_xmlsignatures/sig", "META-INF/documentsignatures.xml", "META-INF/signatures.xml")


class ArchiveSource(Source):
    """All of it is one block."""

    format: ArchiveText

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._texts_read: dict[str, tuple[str, TextDecoder]] = {}
        with self._opened() as self._archive:
            self._room = LARGEST_TEXT
            kind, formats, language = self._parts()
            members, length = [], 0
            for name, format in formats.items():
                members.append(Member(name, length, length := length + len(self._text(name)), format))
        self.format = ArchiveText(kind, members, language)

    @contextmanager
    def writer(self, file: IO[bytes]) -> Iterator[BlockWriter]:
        splices: list[Splice] = []
        yield lambda block, own: splices.extend(own)
        if not splices:
            with self.path.open("rb") as original:
                shutil.copyfileobj(original, file)
            return
        with self._opened() as archive, zipfile.ZipFile(file, "w") as output:
            if any(name.startswith(_SIGNATURES) for name in archive.namelist()):
                raise InputError(f"{self.path} has a digital signature, which any change would break")
            changed, output.comment = dict(self._changed(splices)), archive.comment
            for entry in archive.infolist():
                with archive.open(entry) as old, output.open(copy(entry), "w") as new:
                    new.write(changed[entry.filename]) if entry.filename in changed else shutil.copyfileobj(old, new)

    def _changed(self, splices: Sequence[Splice]) -> Iterator[tuple[str, bytes]]:
        for name, start, end, _ in self.format.members:
            if own := [(first - start, last - start, new) for first, last, new in splices if start <= first < end]:
                text, decoder = self._texts_read[name]
                encoding = decoder.encoding or ("ascii" if EpubPage().declared_encoding(text) else "utf-8")
                yield name, decoder.bom + codecs.encode(spliced(text, own), encoding, "xmlcharrefreplace")

    def _texts(self) -> Iterator[tuple[str, Format]]:
        yield "".join(self._texts_read[member.name][0] for member in self.format.members), self.format

    def _parts(self) -> tuple[str, dict[str, Format], str]:
        """The kind of archive, the format of each member with prose, and the language that it declares."""
        names = set(self._archive.namelist())
        if "META-INF/container.xml" in names:
            return self._epub_parts(names)
        if "content.xml" in names and "mimetype" in names and ".text" in self._text("mimetype"):
            if "META-INF/manifest.xml" in names and "encryption-data" in self._text("META-INF/manifest.xml"):
                raise InputError(f"{self.path} is protected by a password; save a copy without it")
            shared = [self._text("styles.xml")] if "styles.xml" in names else []
            parts = (name for name in ("content.xml", "styles.xml") if name in names)  # the latter has the headers
            return "ODT", {name: OpenDocumentXml(styles_in(*shared, self._text(name))) for name in parts}, ""
        overrides = start_tags(self._text("[Content_Types].xml"), "Override") if "[Content_Types].xml" in names else ()
        types = {tag.value("PartName").lstrip("/"): tag.value("ContentType") for tag in overrides}
        types = {
            name: kind for name, kind in types.items() if ("wordproc" in kind or "ms-word" in kind) and name in names
        }
        if not any(kind.endswith(_WORD_PARTS[0]) for kind in types.values()):
            raise InputError(
                f"{self.path} is a zip or office file, but not DOCX, ODT or EPUB; export it as one of them"
            )
        format = WordXml(styles_in(*(self._text(name) for name, kind in types.items() if kind.endswith(".styles+xml"))))
        return (
            "DOCX",
            {name: format for part in _WORD_PARTS for name in sorted(types) if types[name].endswith(part)},
            "",
        )

    def _epub_parts(self, names: set[str]) -> tuple[str, dict[str, Format], str]:
        parts, language = dict[str, Format](), ""
        for root in start_tags(self._text("META-INF/container.xml"), "rootfile"):
            package = self._text(root.value("full-path"))
            parts[root.value("full-path")] = EpubPackage()
            for tag in list(start_tags(package, "language"))[:1]:
                language = language_code(package[tag.end : package.find("<", tag.end)])
            for item in (item for item in start_tags(package, "item") if item.value("media-type") in _EPUB_PARTS):
                folder = posixpath.dirname(root.value("full-path"))
                parts[posixpath.normpath(posixpath.join(folder, unquote(item.value("href"))))] = EpubPage()
        locked = (
            start_tags(self._text("META-INF/encryption.xml"), "CipherReference")
            if "META-INF/encryption.xml" in names
            else ()
        )
        if any(unquote(tag.value("URI")) in parts for tag in locked):
            raise InputError(f"{self.path} is encrypted, and cannot be read")
        for name in parts.keys() - names:
            self.notes[f"lacks {name}, which it lists"] = None
        return "EPUB", {name: format for name, format in parts.items() if name in names}, language

    def _text(self, name: str) -> str:
        if name not in self._texts_read:
            if (room := self._room - self._archive.getinfo(name).file_size) < 0:
                raise InputError(f"{self.path} has over {LARGEST_TEXT:,} bytes of text and markup; split it")
            decoder, self._room = TextDecoder(f"{name} in {self.path}"), room
            with self._archive.open(name) as file:  # it gives no more than the size that is stated
                text = "".join(decoder.stream(iter(lambda: file.read(1 << 20), b"")))
            if "<!ENTITY" in text:
                refuse_entities(f"{name} in {self.path}")
            self._texts_read[name] = text, decoder
        return self._texts_read[name][0]

    @contextmanager
    def _opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.path) as archive:
                entries = archive.infolist()
                if len(entries) > MOST_MEMBERS or sum(entry.file_size for entry in entries) > LARGEST_ARCHIVE:
                    raise InputError(f"{self.path} unpacks to over {LARGEST_ARCHIVE:,} bytes or {MOST_MEMBERS:,} files")
                if any(entry.flag_bits & 1 for entry in entries):
                    raise InputError(f"{self.path} is protected by a password; save a copy without it")
                # The library unpacks other methods without a bound, and none of these formats allows them.
                if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
                    raise zipfile.BadZipFile
                yield archive
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, NotImplementedError, ValueError, OSError) as error:
            if getattr(error, "errno", None) not in (None, errno.EINVAL):  # the disk's fault, not the file's
                raise
            raise InputError(f"{self.path} is damaged, truncated, encrypted or no zip archive; copy it again") from None
