"""The hash of a line by which GitHub's code scanning recognises an alert after lines have moved.

It has to be the one that GitHub's upload action computes, or the action warns about each result. That is a polynomial
hash of the first 100 UTF-16 units from the line's start, without blanks, and the count of lines so far with that hash.
"""

from collections import Counter
from collections.abc import Container, Iterator
from functools import reduce

from spellchan.text.lines import LINE_END

_UNITS = 100
_BASE = 37


def line_hashes(text: str, wanted: Container[int]) -> Iterator[tuple[int, str]]:
    """Lines count from 1."""
    lines = [line.replace(" ", "").replace("\t", "") for line in LINE_END.split(text)]
    whole, start, seen = "\n".join(lines) + "\uffff" + "\0" * _UNITS, 0, Counter[bytes]()
    for number, line in enumerate(lines, 1):
        window = whole[start : start + _UNITS].encode("utf-16-le", "surrogatepass")[: 2 * _UNITS]
        seen[window] += 1
        start += len(line) + 1
        if number in wanted:
            units = (low + 256 * high for low, high in zip(window[::2], window[1::2], strict=True))
            yield number, f"{reduce(lambda total, unit: (total * _BASE + unit) % 2**64, units):x}:{seen[window]}"
