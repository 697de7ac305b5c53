"""Choose the words and the suffixes that a sentence model has embeddings for."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from spellchan.lexicon.respellings import Respellings
from spellchan.lm.symbols import FIRST_SPELLED_VECTOR, MIN_FRONT, RowIndex
from spellchan.model.model import Model
from spellchan.training.adapt.parent import ParentModel

MAX_WORDS = 24_000
MAX_SUFFIXES = 4_000

_MIN_COUNT = 5  # of a word with an embedding of its own
_MIN_SUFFIX_WORDS, _MIN_SUFFIX_COUNT = 4, 20
_SHORT_SUFFIX = 4  # a longer one must be a word itself, as the head of a compound is
_LONGEST_HEAD = 14


def chosen_index(model: Model, counts: Mapping[str, float]) -> RowIndex:
    """`counts` are of the training text. Variant spellings of a word share its vector, and the commonest come first."""
    usual = _usual_spellings(model, counts)
    totals: dict[str, float] = Counter()  # type: ignore[assignment]
    for spelling, count in counts.items():
        if spelling in usual:
            totals[usual[spelling]] += count
    words = _commonest({word: count for word, count in totals.items() if count >= _MIN_COUNT}, MAX_WORDS)
    rare = {word: count for word, count in counts.items() if usual.get(word) not in words and word.isalpha()}
    keys = _commonest(words | _suffix_counts(rare, words), MAX_WORDS + MAX_SUFFIXES)
    vectors = {key: vector for vector, key in enumerate(keys, FIRST_SPELLED_VECTOR)}
    return RowIndex(vectors | {spelling: vectors[word] for spelling, word in usual.items() if word in vectors})


def _usual_spellings(model: Model, counts: Mapping[str, float]) -> dict[str, str]:
    """The usual spelling of each word of the lexicon, of the text's old spellings, and of its punctuation marks."""
    words = ParentModel(model).words
    usual = {text: word.token if word.token in words else text for text, word in words.items() if " " not in text}
    if model.settings.get("script") == "han":
        usual = {text: text for text in usual if len(text) == 1}
    respellings = Respellings([*model.settings.get("respellings", ()), *model.settings.get("printed_respellings", ())])
    for spelling, count in counts.items():
        if spelling in words or count < _MIN_COUNT:
            continue
        if len(spelling) == 1 and spelling.isprintable() and not spelling.isalpha() and spelling != " ":
            usual[spelling] = spelling
        forms = (form.lower() for one in (spelling, spelling.capitalize()) for form in respellings.standard_forms(one))
        if standard := next((form for form in forms if form in words), None):
            usual[spelling] = usual[standard]
    return usual


def _suffix_counts(rare: Mapping[str, float], words: Collection[str]) -> dict[str, float]:
    """The suffixes that most of the rare words' uses have, each with the uses that it is the longest suffix of."""
    uses: dict[str, float] = Counter()  # type: ignore[assignment]
    members = Counter[str]()
    for word, count in rare.items():
        for suffix in _suffixes(word, words):
            uses[suffix] += min(count, _MIN_COUNT)  # a name that one novel repeats does not make a suffix
            members[suffix] += 1
    usable = {key: count for key, count in uses.items() if members[key] >= _MIN_SUFFIX_WORDS}
    chosen = _commonest({key: count for key, count in usable.items() if count >= _MIN_SUFFIX_COUNT}, MAX_SUFFIXES)
    own: dict[str, float] = Counter()  # type: ignore[assignment]
    for word, count in rare.items():
        if longest := next((suffix for suffix in _suffixes(word, words) if suffix in chosen), None):
            own[f"-{longest}"] += count
    return {key: count for key, count in own.items() if count >= _MIN_COUNT}


def _suffixes(word: str, words: Collection[str]) -> Iterator[str]:
    """The longest first."""
    for start in range(max(len(word) - _LONGEST_HEAD, MIN_FRONT), len(word)):
        if len(word) - start <= _SHORT_SUFFIX or word[start:] in words:
            yield word[start:]


def _commonest(counts: Mapping[str, float], most: int) -> dict[str, float]:
    return {key: counts[key] for key in sorted(counts, key=lambda key: (-counts[key], key))[:most]}
