"""Where two versions of a line differ, in whole words."""

from collections.abc import Callable, Iterator, Sequence

from rapidfuzz.distance import Levenshtein


def differing_pieces(line: str, other: str) -> Iterator[tuple[int, int, str]]:
    """(start, end, what `other` has there) for each span between two spaces that the lines have in common.

    A split or a merge is thus one difference. Words are separated by single spaces.
    """
    if line == other:
        return
    line, other = line + " ", other + " "
    shared = [
        (at, at + block.b - block.a)
        for block in Levenshtein.opcodes(line, other).as_matching_blocks()
        for at in range(block.a, block.a + block.size)
        if line[at] == " "
    ]
    start = other_start = 0
    for end, other_end in [*shared, (len(line), len(other))]:
        if line[start:end] != other[other_start:other_end]:
            yield start, end, other[other_start:other_end]
        start, other_start = end + 1, other_end + 1


def offset_mapper(source: Sequence[str], target: Sequence[str]) -> Callable[[int], int]:
    """A function from an offset in `source` to the one in `target`, by a minimum-edit-distance alignment."""
    steps = Levenshtein.editops(source, target)
    return lambda at: at + sum((step.tag == "insert") - (step.tag == "delete") for step in steps if step.src_pos < at)


def lower_by_letter(text: str) -> str:
    """Lower case of the same length, so that offsets in it are those of `text`."""
    return "".join(letter.lower()[0] for letter in text)
