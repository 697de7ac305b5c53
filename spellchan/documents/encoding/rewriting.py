"""Rewrite a user's file with new text, keeping its encoding, byte-order mark, compression and permissions."""

from pathlib import Path

from spellchan.documents.encoding.compression import compression_of, packed
from spellchan.documents.encoding.reading import TextDecoder, can_encode, file_chunks
from spellchan.errors import InputError
from spellchan.system.replacing import ChangedMeanwhile, replace_contents


class TextFile:
    """A snapshot of a file. One that is all ASCII is taken to be in its `declared` encoding."""

    def __init__(
        self, path: Path, language: str = "en", encoding: str | None = None, declared: str | None = None
    ) -> None:
        if not path.is_file():
            raise InputError(f"cannot write {path}: it is {'no regular file' if path.exists() else 'gone'}")
        try:
            self._stored = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        decoder, chunks = TextDecoder(str(path), language, encoding), list(file_chunks(path))
        self.path, self.text = path, "".join(decoder.stream(chunks))
        self._bom, self.encoding = decoder.bom, decoder.encoding or declared or "utf-8"
        if self._encoded(self.text) != b"".join(chunks):
            raise InputError(f"{path} would not be the same when written as {self.encoding}; convert it to UTF-8 first")

    def can_hold(self, text: str) -> bool:
        return can_encode(text, self.encoding)

    def save(self, old: str, new: str) -> None:
        """Write `new`, provided that the file still holds `old`.

        A character that the encoding lacks is written as an XML character reference.
        """
        if self.text == new:  # as when it was already saved through another link to it
            return
        data = self._encoded(new)
        try:
            if self.text != old:
                raise ChangedMeanwhile
            replace_contents(self.path, self._stored, packed(data, compression_of(self._stored)))
        except ChangedMeanwhile:
            raise InputError(f"{self.path} has changed since it was read, and was left as it is; run again") from None
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None

    def _encoded(self, text: str) -> bytes:
        return self._bom + text.encode(self.encoding, "xmlcharrefreplace")
