"""Read a Hunspell dictionary with spylls, in the encoding that its affix file declares."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import regex
from spylls.hunspell import readers
from spylls.hunspell.data.aff import Aff
from spylls.hunspell.readers.file_reader import BaseReader

from spellchan.errors import InputError
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.text.accents import composed

_SET = re.compile(rb"^SET[ \t]+(\S+)", re.MULTILINE)
_ENCODING_NAMES = {"microsoft-cp1251": "cp1251", "tis620-2533": "tis-620"}
_MAX_UNDECODABLE = 0.01  # of the stems; some dictionaries have a few lines in another encoding
_UNDECODED = re.compile("[\udc80-\udcff]")
_OVERLONG = re.compile(rf"(?<![^-\s./])[^-\s./]{{{MAX_LENGTH + 1}}}")
_LETTERS = regex.compile(r"(?!ʼ)[\p{L}\p{M}\p{Co}]+")
_LARGEST = 200_000_000


class HunspellDictionary:
    """`aff` and `stems` are spylls's records. `overlong` counts the entries dropped for exceeding MAX_LENGTH."""

    def __init__(self, path: Path, *, marks_offensive: bool = True) -> None:
        """Without `marks_offensive`, a word with the flag NOSUGGEST is an ordinary one that is seldom meant."""
        self.marks_offensive = marks_offensive
        self.path, affix_path = path.with_suffix(".dic"), path.with_suffix(".aff")
        if path.suffix not in (".dic", ".aff"):
            raise InputError(f"{path} is no Hunspell dictionary; give the .dic file, with its .aff beside it")
        words, affixes = _read(self.path), _read(affix_path)
        encoding = _declared_encoding(affixes, affix_path)
        source = _LineReader(affixes, encoding, affix_path)
        try:
            self.aff, context = readers.read_aff(source)
            source = _LineReader(words, encoding, self.path)
            self.stems: list[Any] = readers.read_dic(source, aff=self.aff, context=context).words
        except (ValueError, LookupError, TypeError, re.error) as error:
            raise InputError(f"{source.path}, line {source.line_no}: not as Hunspell writes it ({error})") from None
        self.overlong = self._drop_overlong()
        if not any(word.stem.isalpha() for word in self.stems):
            raise InputError(f"{self.path} has no words")
        if sum(bool(_UNDECODED.search(word.stem)) for word in self.stems) > _MAX_UNDECODABLE * len(self.stems):
            raise InputError(f"{self.path} is not in {encoding}; fix the SET line of {affix_path.name}")

    def conversions(self, sample: str) -> dict[str, str]:
        """One table that normalises both the dictionary and any text to the spelling that `sample` uses.

        ICONV and OCONV each say that two strings are the same to the dictionary, as ij and ĳ are in Dutch. Where the
        sample has neither, OCONV's choice is taken. The characters that IGNORE lists are deleted.
        """
        spellings: dict[str, list[str]] = {}  # by the dictionary's own, the preferred first
        for stored, shown in self.aff.OCONV.pairs if self.aff.OCONV else ():
            spellings.setdefault(composed(stored), []).append(composed(shown))
        for typed, stored in self.aff.ICONV.pairs if self.aff.ICONV else ():
            spellings.setdefault(composed(stored), [composed(stored)]).append(composed(typed))
        table = dict.fromkeys(self.aff.IGNORE.chars if self.aff.IGNORE else "", "")
        for stored, others in spellings.items():
            # The tokenizer handles apostrophes itself, and dictionaries convert to a digit only to skip a word.
            if _LETTERS.fullmatch(stored) and max(map(len, [stored, *others])) <= MAX_LENGTH:
                usual = max([*others, stored], key=lambda one: sample.count(one) - ("_" in one))
                table |= {other: usual for other in (*others, stored) if other != usual}
        return table

    def elisions(self) -> set[str]:
        """The prefixes that end in an apostrophe, without it."""
        parts = (re.split("['’]", rule.add.lower()) for rules in self.aff.PFX.values() for rule in rules)
        return {first for first, *rest in parts if rest and first.isalpha()}

    def replacements(self) -> Iterator[tuple[str, str]]:
        """Each REP line as (written, meant), with its ^ and $."""
        return ((rule.pattern.lower(), rule.replacement.lower()) for rule in self.aff.REP)

    def related_letters(self) -> list[list[str]]:
        """Each MAP line."""
        return [sorted({letter.lower() for letter in group}) for group in self.aff.MAP]

    def key_rows(self) -> list[str]:
        """The KEY line, if there is one."""
        return [] if self.aff.KEY is Aff.KEY else self.aff.KEY.lower().split("|")

    def _drop_overlong(self) -> int:
        tables = [*self.aff.PFX.values(), *self.aff.SFX.values()]
        count = len(self.stems) + sum(map(len, tables))
        self.stems = [word for word in self.stems if not _OVERLONG.search(word.stem)]
        for rules in tables:
            rules[:] = [rule for rule in rules if len(rule.add) <= MAX_LENGTH]
        return count - len(self.stems) - sum(map(len, tables))


class _LineReader(BaseReader):  # type: ignore[misc]
    def __init__(self, data: bytes, encoding: str, path: Path) -> None:
        self.path = path
        super().__init__(io.StringIO(data.decode(encoding, "surrogateescape"), newline=None))

    def reset_encoding(self, encoding: str) -> None:
        """Nothing to do: the whole text was decoded in the declared encoding."""


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; a Hunspell dictionary is a .dic and an .aff") from None
    if len(data) > _LARGEST:
        raise InputError(f"{path} has over {_LARGEST:,} bytes, which is too large for a dictionary")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in data[:4096]:
        raise InputError(f"{path} is UTF-16 or no text, which Hunspell does not read; save it as UTF-8")
    return data.removeprefix(codecs.BOM_UTF8)


def _declared_encoding(affixes: bytes, path: Path) -> str:
    name = found[1].decode("latin-1") if (found := _SET.search(affixes.replace(b"\r", b"\n"))) else "ISO8859-1"
    try:
        return codecs.lookup(_ENCODING_NAMES.get(name.lower(), name)).name
    except LookupError:
        raise InputError(f"{path} declares the unknown encoding {name}; save both files as UTF-8, and say so") from None
