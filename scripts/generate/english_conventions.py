"""List the English words that British and American spelling write differently, and those that always have capitals."""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from pathlib import Path

from rapidfuzz.distance import OSA

import spellchan
from scripts.model_sources import english
from spellchan.documents.encoding.reading import file_chunks
from spellchan.model.model import open_model
from spellchan.text.code import code_spans
from spellchan.text.splicing import blanked
from spellchan.text.tokens import Tokenizer

FOLDER = Path(spellchan.__file__).parent / "orthography"
CORPORA = ("en-wikipedia", "en-manuals")

_LARGEST_SIZE = 70  # of SCOWL's lists; an entry in any of these makes a spelling right
_EVERYDAY_SIZE = 50
_COMMON_SIZE = 60  # a word is listed, or offered, only up to this size
# British letters, and the American ones for them. SCOWL says which words there are; these only find the pairs.
_DIFFERENCES = (
    "our/or re/er red/ered ring/ering is/iz ys/yz ll/l l/ll ae/e oe/e ence/ense enci/ensi ogue/og ogui/ogi mme/m "
    "rey/ray que/ck oul/ol ous/us ough/ow ium/um tyre/tire pyj/paj scep/skep eing/ing eabl/abl gem/gm llery/lry "
    "osy/ozy osi/ozi ctis/ctic pp/p kerb/curb aero/air"
)
_MIN_COUNT, _MIN_SHARE = 10, 0.9  # of a word's uses in mid-sentence


def spellings(cache: Path) -> Iterator[tuple[str, str, str]]:
    """(variety, a spelling that it lacks, its own). A spelling that it has in any sense, as `check`, is not listed."""
    sizes: dict[str, dict[str, int]] = {"US": {}, "GB": {}}
    shared = {"english": ("US", "GB"), "american": ("US",), "british": ("GB",), "british_z": ("GB",)}
    for word, size, dialect, category in english.dictionary_words(cache):
        for variety in shared.get(dialect, ()) if category == "words" and size <= _LARGEST_SIZE else ():
            sizes[variety][word] = min(size, sizes[variety].get(word, size))
    frequencies = english.word_frequencies(cache)
    rules = [tuple(rule.split("/")) for rule in _DIFFERENCES.split()]
    for variety, other, own_rules in (("US", "GB", rules), ("GB", "US", [rule[::-1] for rule in rules])):
        own = sizes[variety]

        def is_fit(word: str, one: str, own: dict[str, int] = own, theirs: dict[str, int] = sizes[other]) -> bool:
            """A word that both varieties have, or a much rarer one, may be another word altogether."""
            return (
                word in frequencies
                and one in frequencies
                and own.get(one, 99) <= (_EVERYDAY_SIZE if one in theirs else max(theirs[word], _EVERYDAY_SIZE) + 10)
            )

        for word in sorted(word for word, size in sizes[other].items() if size <= _COMMON_SIZE and word not in own):
            if "'" not in word and (found := [one for one in respelled(word, own_rules) if is_fit(word, one)]):
                yield variety, word, min(found, key=lambda one: (one in sizes[other], OSA.distance(one, word), one))


def respelled(word: str, rules: Iterable[tuple[str, ...]]) -> Iterator[str]:
    """With one or two of the rules applied."""
    changes = sorted(
        (at.start(), at.start() + len(old), new) for old, new in rules for at in re.finditer(f"(?={old})", word)
    )
    for start, end, new in changes:
        yield word[:start] + new + word[end:]
    for (start, end, new), (later, last, other) in combinations(changes, 2):
        if end <= later:
            yield word[:start] + new + word[end:later] + other + word[last:]


def capitals(cache: Path, corpora: Path) -> Iterator[tuple[str, float]]:
    """Each word that is no everyday word in lower case: its usual form, and the share of its uses with capitals."""
    model, forms = open_model("en"), defaultdict[str, Counter[str]](Counter)
    tokenizer = Tokenizer(model.settings)
    for name in CORPORA:
        for line in b"".join(file_chunks(next(corpora.glob(f"{name}.*")))).decode().splitlines():
            text = blanked(line, code_spans(line), "\ufffc")
            for start, end in tokenizer.tokenize(text).spans():
                word, before = text[start:end], text[max(start - 2, 0) : start]
                if (
                    word.isalpha()
                    and word.isascii()
                    and re.fullmatch("[a-z,] ", before)
                    and not text.startswith("/", end)
                ):
                    forms[word.lower()][word] += 1
    listed = defaultdict[str, set[str]](set)
    for word, size, _, _ in english.dictionary_words(cache):
        listed[word.lower()].update([word] * (size <= (_EVERYDAY_SIZE if word.islower() else _COMMON_SIZE)))
    for word, counts in sorted(forms.items()):
        (form, count), total = counts.most_common(1)[0], counts.total()
        is_known = form in listed[word] or (form[1:] != form[1:].lower() and word in model.lexicon.words)
        share = 1 - (counts[word] + 0.5) / (total + 1)
        is_acronym = form.isupper() and len(word) < 4  # too short to tell from another abbreviation
        is_usual = total >= _MIN_COUNT and share >= _MIN_SHARE and count > 0.75 * total
        if is_known and is_usual and word not in listed[word] and len(word) > 2 and not is_acronym:
            yield form, share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, help=f"the folder with {' and '.join(CORPORA)}")
    parser.add_argument("--cache", type=Path, default=Path(__file__).resolve().parents[2] / ".cache")
    options, scowl = parser.parse_args(), english.SCOWL
    credit = f"# From the {scowl}. {scowl.credit}.\n# Licence: {scowl.licence}; see the English model's NOTICE.\n"
    rows = "".join(f"{' '.join(row)}\n" for row in spellings(options.cache))
    (FOLDER / "varieties-en.txt").write_text(credit + rows, "utf-8", newline="\n")
    credit += "# The shares are counted in the model's text from Wikipedia and from manuals. Licence: CC BY-SA 4.0.\n"
    rows = "".join(f"{form} {min(share, 0.99):.2f}\n" for form, share in capitals(options.cache, options.corpora))
    (FOLDER / "capitals-en.txt").write_text(credit + rows, "utf-8", newline="\n")


if __name__ == "__main__":
    main()
