"""Read standard input as a stream of lines or blocks. Standard output is flushed before each read, which may wait."""

import re
import sys
from collections.abc import Iterator
from itertools import chain

from spellchan.documents.blocks import outside_code, prose_cut
from spellchan.documents.encoding.reading import CHUNK_BYTES, TextDecoder
from spellchan.documents.formats import HEAD_CHARACTERS
from spellchan.errors import InputError
from spellchan.system.pipes import is_readable_within
from spellchan.text.lines import LINE_END
from spellchan.text.patterns import pattern

LONGEST_LINE = 100_000_000

_PAUSE_SECONDS = 0.25
_FINISHED = pattern(r".*(?:[.!?。！？][\"'”’)]?|\n)[^\S\n]*\n", re.DOTALL)


def input_pieces(language: str, encoding: str | None) -> Iterator[str]:
    if sys.stdin is None:
        raise InputError("standard input is closed; give the text as an argument")

    def chunks() -> Iterator[bytes]:
        while True:
            sys.stdout.flush()
            chunk = sys.stdin.buffer.read1(CHUNK_BYTES)  # type: ignore[union-attr]
            if not chunk:
                return
            yield chunk

    return TextDecoder("standard input", language, encoding).stream(chunks())


def split_lines(pieces: Iterator[str]) -> Iterator[tuple[str, str]]:
    """Each line and its line end."""
    return chain.from_iterable(arrived_lines(pieces))


def arrived_lines(pieces: Iterator[str]) -> Iterator[list[tuple[str, str]]]:
    """As `split_lines`, in groups of the lines that arrived together."""
    started: list[str] = []
    size, carried = 0, ""
    for piece in pieces:
        # A carriage return may be half of a line end.
        piece, carried = (carried + piece[:-1], "\r") if piece.endswith("\r") else (carried + piece, "")
        done, lines = 0, []
        for end in LINE_END.finditer(piece):
            lines.append(("".join([*started, piece[done : end.start()]]), end[0]))
            started, size, done = [], 0, end.end()
        yield lines
        started.append(piece[done:])
        size += len(piece) - done
        if size > LONGEST_LINE:
            raise InputError(f"a line of the input has over {LONGEST_LINE:,} characters; break it up")
    if size or carried:
        yield [("".join(started), carried)]


def with_head(pieces: Iterator[str]) -> tuple[str, Iterator[str]]:
    """The start of the input, for detecting its format, and all of the input. A pause cuts the start short."""
    head = ""
    for piece in pieces:
        head += piece
        if len(head) >= HEAD_CHARACTERS or (head and _input_pauses()):
            break
    return head[:HEAD_CHARACTERS], chain([head], pieces)


def input_blocks(pieces: Iterator[str]) -> Iterator[str]:
    """Large blocks, for context. When the input pauses, its complete sentences are given at once."""
    buffer = ""
    for piece in pieces:
        buffer += piece
        while end := prose_cut(buffer):
            yield buffer[:end]
            buffer = buffer[end:]
        if _input_pauses() and (finished := _FINISHED.match(buffer)) and (end := outside_code(buffer, finished.end())):
            yield buffer[:end]
            buffer = buffer[end:]
    if buffer:
        yield buffer


def _input_pauses() -> bool:
    try:
        return sys.stdin.isatty() or not is_readable_within(sys.stdin.fileno(), _PAUSE_SECONDS)
    except (OSError, ValueError):  # a program has put another object in its place
        return False
