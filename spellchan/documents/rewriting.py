"""Rewrite a user's file with new text, keeping its encoding, byte-order mark, compression and permissions."""

from io import BytesIO
from pathlib import Path

from spellchan.correction.results import Result
from spellchan.documents.containers import open_source
from spellchan.documents.encoding.compression import compression_of, packed
from spellchan.documents.encoding.reading import TextDecoder, can_encode, file_chunks
from spellchan.documents.source import ReadOptions
from spellchan.errors import InputError
from spellchan.system.replacing import ChangedMeanwhile, replace_contents
from spellchan.text.splicing import Splice


class _Snapshot:
    text: str
    encoding = "utf-8"

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise InputError(f"cannot write {path}: it is {'no regular file' if path.exists() else 'gone'}")
        try:
            self.path, self._stored = path, path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None

    def can_hold(self, text: str) -> bool:
        return can_encode(text, self.encoding)

    def save(self, result: Result) -> None:
        """Write its corrected text, provided that the file still holds the text that was checked."""
        if self.text == result.corrected:  # as when it was already saved through another link to it
            return
        try:
            if self.text != result.text:
                raise ChangedMeanwhile
            replace_contents(self.path, self._stored, self._contents(result))
        except ChangedMeanwhile:
            raise InputError(f"{self.path} has changed since it was read, and was left as it is; run again") from None
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None

    def _contents(self, result: Result) -> bytes:
        raise NotImplementedError


class TextFile(_Snapshot):
    """One that is all ASCII is taken to be in its `declared` encoding."""

    def __init__(
        self, path: Path, language: str = "en", encoding: str | None = None, declared: str | None = None
    ) -> None:
        super().__init__(path)
        decoder, chunks = TextDecoder(str(path), language, encoding), list(file_chunks(path))
        self.text = "".join(decoder.stream(chunks))
        self._bom, self.encoding = decoder.bom, decoder.encoding or declared or "utf-8"
        if self._encoded(self.text) != b"".join(chunks):
            raise InputError(f"{path} would not be the same when written as {self.encoding}; convert it to UTF-8 first")

    def save_text(self, text: str) -> None:
        self.save(Result(self.text, text, (), ()))

    def _contents(self, result: Result) -> bytes:
        return packed(self._encoded(result.corrected), compression_of(self._stored))

    def _encoded(self, text: str) -> bytes:
        """A character that the encoding lacks is written as an XML character reference."""
        return self._bom + text.encode(self.encoding, "xmlcharrefreplace")


class ArchiveFile(_Snapshot):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._source = open_source(path, ReadOptions())
        (self._block,) = self._source.blocks()
        self.text = self._block.text

    def _contents(self, result: Result) -> bytes:
        with self._source.writer(whole := BytesIO()) as write:
            write(self._block, [Splice(edit.start, edit.end, edit.replacement) for edit in result.edits])
        return whole.getvalue()
