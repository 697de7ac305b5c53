"""The hash of a line by which GitHub's code scanning knows an alert again when lines have moved.

It has to be the one that GitHub's upload action computes, or that warns of each result: a polynomial in the hundred
UTF-16 units from the line's start, blanks left out, and then how many lines so far have had the same.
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
    whole, start, met = "\n".join(lines) + "\uffff" + "\0" * _UNITS, 0, Counter[bytes]()
    for number, line in enumerate(lines, 1):
        window = whole[start : start + _UNITS].encode("utf-16-le", "surrogatepass")[: 2 * _UNITS]
        met[window] += 1
        start += len(line) + 1
        if number in wanted:
            units = (low + 256 * high for low, high in zip(window[::2], window[1::2], strict=True))
            yield number, f"{reduce(lambda total, unit: (total * _BASE + unit) % 2**64, units):x}:{met[window]}"
