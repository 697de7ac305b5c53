"""Give a replacement, which comes folded from the lexicon, the case and typography of what it replaces."""

from collections.abc import Collection, Mapping

_APOSTROPHES = "’ʼ"


def apostrophe_of(text: str) -> str:
    """The apostrophe to use in an edit that adds one: the kind that `text` has more of."""
    return "’" if not text.isascii() and text.count("’") > text.count("'") else "'"


def restyle(original: str, replacement: str, apostrophe: str = "'", always_capital: Collection[str] = ()) -> str:
    """Copy the case pattern and apostrophe of `original`."""
    if original.islower() and replacement.isalpha() and replacement not in always_capital:
        return replacement
    if not original.islower():
        replacement = _copy_case(original, replacement)
    if " " in replacement or replacement in always_capital:
        words = replacement.split(" ")
        # An "i" that was written in lower case stays so; only one that the edit introduces is capitalised.
        written = original.split(" ")
        replacement = " ".join(w.capitalize() if w in always_capital and w not in written else w for w in words)
    if "'" in replacement:
        own = next((sign for sign in _APOSTROPHES + "'" if sign in original), apostrophe)
        replacement = replacement.replace("'", own)
    return replacement


def unfold(original: str, replacement: str, folds: Mapping[str, str]) -> str:
    """Put back the letters that were folded into others, such as ё into е, where the edit leaves them standing."""
    written = original.lower()
    if not folds or folds.keys().isdisjoint(written):
        return replacement
    from rapidfuzz.distance import Levenshtein

    edits = Levenshtein.editops("".join([folds.get(letter, letter) for letter in written]), replacement)
    if len(edits) > max(1, len(replacement) // 4):  # another word altogether, with its stress elsewhere
        return replacement
    letters = list(replacement)
    for block in edits.as_matching_blocks():
        letters[block.b : block.b + block.size] = written[block.a : block.a + block.size]
    return "".join(letters)


def with_own_capitals(styled: str, folded: str, small_letters: Mapping[str, str]) -> str:
    """Apply a language's own case pairs where they differ from Python's, as Turkish pairs İ with i."""
    if not small_letters or len(styled) != len(folded):
        return styled
    capitals = {small: capital for capital, small in small_letters.items()}
    pairs = zip(styled, folded, strict=True)
    return "".join(
        [capitals.get(small, one) if one.isupper() else small if small in capitals else one for one, small in pairs]
    )


def _copy_case(original: str, replacement: str) -> str:
    capitals = sum(map(str.isupper, original))
    if not capitals:
        return replacement
    if capitals > 1 and original.isupper():
        return replacement.upper()
    # Inner capitals (O'Hagan, McDonald) stay where the beginning or the end of the word is unchanged.
    folded = original.lower()
    if len(folded) == len(original):
        head = shared_start(folded, replacement)
        tail = shared_start(folded[head:][::-1], replacement[head:][::-1])
        middle = replacement[head : len(replacement) - tail]
        replacement = original[:head] + middle + original[max(len(original) - tail, 1) :].rjust(tail, folded[0])
    return replacement[:1].upper() + replacement[1:] if original[0].isupper() else replacement


def shared_start(one: str, other: str) -> int:
    return next((at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other)))
