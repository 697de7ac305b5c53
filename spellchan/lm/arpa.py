r"""The ARPA text format, which every n-gram toolkit reads and writes.

A `\data\` section gives the number of n-grams of each order. A `\N-grams:` section for each order follows, with lines
of a log10 probability, N words and perhaps a log10 back-off, and `\end\` closes the file. Fields are split at ASCII
white space only, so a word may hold any other character.
"""

import codecs
import gzip
import io
import re
import zlib
from array import array
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from spellchan.errors import ModelError
from spellchan.lm.kenlm_format import MAX_ORDER
from spellchan.lm.table import Ngrams, NgramTable

_BLOCK_LINES = 1 << 16
_MAX_LINE = 1 << 16
_MAX_PREAMBLE_LINES = 1000
_COUNT = re.compile(rb"ngram (\d{1,3}) ?= ?(\d{1,18})")


def write_arpa(table: NgramTable, path: Path | str) -> None:
    """Save `table` as UTF-8 text, compressed if the name ends in .gz."""
    words = [word.encode("utf-8", "surrogatepass") for word in table.vocabulary]
    for word, encoded in zip(table.vocabulary, words, strict=True):
        if encoded.split() != [encoded]:
            raise ModelError(f"an ARPA file cannot hold the word {word!r}; remove empty words and those with spaces")
    with open(path, "wb") as file:
        if str(path).endswith(".gz"):
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as compressed:
                compressed.writelines(_format(table, words))
        else:
            file.writelines(_format(table, words))


def read_arpa(path: Path | str) -> NgramTable:
    """Load an ARPA file in UTF-8 or UTF-16, compressed with gzip or not."""
    try:
        with ExitStack() as stack:
            return _Parser(path, _open_text(stack, path)).parse()
    except UnicodeError as error:
        raise ModelError(f"{path} is not an ARPA file in UTF-8; convert it to UTF-8 text") from error
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise ModelError(f"{path} is a truncated or damaged gzip file; copy it again") from error
    except OSError as error:
        raise ModelError(f"cannot read the language model {path}: {error.strerror}") from error


def _format(table: NgramTable, words: list[bytes]) -> Iterator[bytes]:
    yield b"\\data\\\n" + b"".join(b"ngram %d=%d\n" % pair for pair in enumerate(table.counts, 1))
    for order in range(1, table.order + 1):
        yield b"\n\\%d-grams:\n" % order
        ngrams = table.ngrams(order)
        for start in range(0, len(ngrams.ids), _BLOCK_LINES):
            rows = zip(*(column[start : start + _BLOCK_LINES].tolist() for column in ngrams), strict=True)
            yield b"".join(
                b"%.7g\t%s%s\n" % (log10, b" ".join([words[i] for i in ids]), b"\t%.7g" % backoff if backoff else b"")
                for ids, log10, backoff in rows
            )
    yield b"\n\\end\\\n"


def _open_text(stack: ExitStack, path: Path | str) -> io.TextIOWrapper:
    file: io.BufferedReader | gzip.GzipFile = stack.enter_context(Path(path).open("rb"))  # noqa: SIM115
    if file.peek(2).startswith(b"\x1f\x8b"):
        file = stack.enter_context(gzip.GzipFile(fileobj=file))
    wide = file.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return stack.enter_context(io.TextIOWrapper(file, "utf-16" if wide else "utf-8-sig"))


class _Parser:
    """Reads the sections in turn; `fields` is always the first line not yet consumed."""

    def __init__(self, path: Path | str, text: io.TextIOWrapper) -> None:
        self.path = path
        self.text = text
        self.line_number = 0
        self.fields: list[bytes] = []
        self.ids: dict[bytes, int] = {}

    def parse(self) -> NgramTable:
        orders = [self._section(order, count) for order, count in enumerate(self._counts(), 1)]
        self._expect("\\end\\")
        words = [word.decode() for word in self.ids]
        if "<unk>" not in words:
            words = ["<unk>" if word == "<UNK>" else word for word in words]
        return NgramTable.from_ngrams(words, orders)

    def _advance(self) -> None:
        """Move to the next line that is not blank; at the end of the file there are no fields."""
        self.fields = []
        while not self.fields and (line := self.text.readline(_MAX_LINE)):
            self.line_number += 1
            self.fields = line.encode().split()

    def _counts(self) -> list[int]:
        for _ in range(_MAX_PREAMBLE_LINES):
            self._advance()
            if self.fields == [b"\\data\\"]:
                break
        else:
            raise ModelError(f"{self.path} has no \\data\\ line; give a language model in the ARPA format")
        counts: list[int] = []
        self._advance()
        while (match := _COUNT.fullmatch(b" ".join(self.fields))) and int(match[1]) == len(counts) + 1:
            counts.append(int(match[2]))
            self._advance()
        if not counts:
            raise self._error("expected `ngram 1=COUNT`")
        if len(counts) > MAX_ORDER:
            raise ModelError(f"{self.path} has order {len(counts)}; use a model of order {MAX_ORDER} or less")
        return counts

    def _section(self, order: int, count: int) -> Ngrams:
        self._expect(f"\\{order}-grams:")
        ids, log10, backoff = array("i"), array("f"), array("f")
        while self.fields and not self.fields[0].startswith(b"\\"):
            probability, weight = self._values(order)
            log10.append(probability)
            backoff.append(weight)
            ids.extend(self._word_ids(order))
            self._advance()
        if len(log10) != count:
            raise self._error(f"the header promises {count} {order}-grams but there are {len(log10)}")
        return Ngrams(np.asarray(ids).reshape(count, order), np.asarray(log10), np.asarray(backoff))

    def _values(self, order: int) -> tuple[float, float]:
        if not order < len(self.fields) <= order + 2:
            raise self._error(f"expected a probability, a {order}-gram and at most a back-off")
        try:
            log10, backoff = float(self.fields[0]), float(self.fields[-1]) if len(self.fields) > order + 1 else 0.0
        except ValueError:
            raise self._error("the probability or the back-off is not a number") from None
        if not (log10 <= 0 and backoff < 100):
            raise self._error("the log10 probability or back-off is out of range")
        return log10, backoff

    def _word_ids(self, order: int) -> list[int]:
        if order == 1:
            if self.fields[1] in self.ids:
                raise self._error(f"the word {self.fields[1].decode()!r} is listed twice")
            self.ids[self.fields[1]] = len(self.ids)
        try:
            return [self.ids[word] for word in self.fields[1 : order + 1]]
        except KeyError as error:
            raise self._error(f"the word {error.args[0].decode()!r} is not among the 1-grams") from None

    def _expect(self, marker: str) -> None:
        if self.fields != [marker.encode()]:
            raise self._error(f"expected {marker}")
        self._advance()

    def _error(self, problem: str) -> ModelError:
        return ModelError(f"{self.path}, line {self.line_number}: {problem}; repair the file or export the model again")
