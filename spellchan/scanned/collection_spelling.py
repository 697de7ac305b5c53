"""Learn a collection's own orthography, in any language: the `es` of `estre` and `mesme`, the `th` of `Theil`.

A scanner's habits recur too. But a scanner confuses letters that look alike, and it hits a word only now and then. So a
difference from the lexicon is taken for spelling if its letters do not look alike, and if the words that have it are
seldom written without it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from rapidfuzz.distance import Postfix, Prefix

from spellchan.channel.costs import END, START
from spellchan.channel.rules import Rule, rules_in
from spellchan.decoding.extra_words import model_vocabulary
from spellchan.lexicon.lexicon import Flag
from spellchan.model.model import Model
from spellchan.scanned.pipeline import base_rules
from spellchan.scanned.proposer import OldSpelling
from spellchan.scanned.search import Trie
from spellchan.scanned.spelling_rules import SpellingRules
from spellchan.scanned.word_counts import CollectionCounts

_MAX_FORMS = 400  # the most frequent unknown words; an orthography shows in these if it shows at all
_MIN_LENGTH = 4
_MAX_CHANGED_LETTERS = 2
_MIN_MODERN_PRIOR = -5.0
_MAX_LOOKALIKE_COST = 3.5
_MIN_FORMS, _MIN_OCCURRENCES = 3, 6  # of a rule
_MIN_CONSISTENCY = 0.7  # the share of a rule's forms that outnumber their modern words
_MIN_RATE = 0.3  # the share of a rule's opportunities at which it is applied
_MIN_OLD_SHARE = 0.015  # of all words, for a collection that is old as a whole
_MIN_OLD_FORMS = 5


def collection_spellings(model: Model, word_counts: CollectionCounts) -> tuple[Rule, ...]:
    """The rules (modern, printed) by which the collection's words differ from the lexicon's."""
    counts, lookalikes = word_counts.words, base_rules(model)
    forms: dict[Rule, dict[str, str]] = defaultdict(dict)
    for form in islice(_unknown_words(model, word_counts), _MAX_FORMS):
        for modern in _common_neighbours(model, form):
            for rule in _rules_of_single_change(modern, form, lookalikes):
                forms[rule][form] = modern
    rules = []
    for rule, moderns in sorted(forms.items()):
        occurrences = sum(counts[form] for form in moderns)
        if len(moderns) < _MIN_FORMS or occurrences < _MIN_OCCURRENCES:
            continue
        if sum(counts[form] > counts[modern] for form, modern in moderns.items()) >= _MIN_CONSISTENCY * len(moderns):
            others = sum(n for word, n in counts.items() if rule[0] in START + word + END and word not in moderns)
            rules += [rule] * (occurrences >= _MIN_RATE * (occurrences + others))
    return tuple(rules)


def old_forms(model: Model, spellings: Iterable[Rule], word_counts: CollectionCounts) -> tuple[tuple[str, str], ...]:
    """Each recurring old form with its modern word. There are none unless the collection as a whole is old."""
    rules = SpellingRules.of(model.settings, spellings)
    old_spelling = OldSpelling(model_vocabulary(model), model.lexicon.cached(Trie), rules, False)
    telling = [count for word, count in word_counts.words.items() if old_spelling.shows_age(word)]
    if len(telling) < _MIN_OLD_FORMS or sum(telling) < _MIN_OLD_SHARE * word_counts.total:
        return ()
    recurring = sorted(word for word, count in word_counts.words.items() if count > 1 and _is_unlisted(model, word))
    return tuple((word, modern) for word in recurring if (modern := old_spelling.modern_word(word)))


def _is_unlisted(model: Model, word: str) -> bool:
    vocabulary = model_vocabulary(model)
    return not vocabulary.knows(word, compounds=False) or bool(vocabulary.entry(word)["flags"] & Flag.DOUBTFUL)


def _unknown_words(model: Model, word_counts: CollectionCounts) -> Iterator[str]:
    """The most frequent first, without names."""
    letters, has_capital_nouns = model.settings["letters"], model.settings.get("capital_nouns", False)
    for word, count in word_counts.words.most_common():
        is_name = 2 * word_counts.capitals[word] > count and not has_capital_nouns
        if len(word) >= _MIN_LENGTH and not (is_name or word.strip(letters)) and _is_unlisted(model, word):
            yield word


def _common_neighbours(model: Model, form: str) -> Iterator[str]:
    for word, _ in model.lexicon.deletes.within(form, _MAX_CHANGED_LETTERS):
        entry = model.lexicon.entry(word)
        if entry["prior"] > _MIN_MODERN_PRIOR and not entry["flags"] & Flag.DOUBTFUL:
            yield model.lexicon.words[word]


def _rules_of_single_change(modern: str, form: str, lookalikes: Mapping[Rule, float]) -> list[Rule]:
    """With and without a letter of context. None for letters that look alike, or are lost: any letter can fade."""
    if len(form) < len(modern) or not _differs_in_one_place(modern, form):
        return []
    rules = [rule[1:] for rule in rules_in(modern, form, 1)]
    if any(lookalikes.get(rule, 99) < _MAX_LOOKALIKE_COST for rule in rules):
        return []
    return [rule for rule in rules if rule[0].strip(START + END)]


def _differs_in_one_place(modern: str, form: str) -> bool:
    unchanged = Prefix.similarity(modern, form) + Postfix.similarity(modern, form)
    return len(form) - unchanged <= _MAX_CHANGED_LETTERS
