"""Find a corpus's own typos, and learn a channel from misspellings.

A typo is a string that no dictionary vouches for, an edit or two from a word that the corpus uses far more often.
Names and inflections look the same, so capitals and the language's usual endings speak for a string.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from spellchan.channel.costs import unpack_rules
from spellchan.channel.rules import Rule
from spellchan.lexicon.deletes import DeleteIndex, delete_index_tables
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.words import WordList, word_list_tables
from spellchan.model.model import Model
from spellchan.training.inheritance import Parent
from spellchan.training.reading import Pair
from spellchan.training.typing_rules import train_typing_channel

_LEAD = 12  # a word is at least this many times as frequent as any one typo of it
_SHORT_LEAD = 200  # most short strings are one edit from some common word
_SHORT = 4
_LONG = 8  # from this length on, a near miss is no coincidence
_ESTABLISHED = 20  # uses that make a term of a listed misspelling, if its correction is rarer


def find_typos(counts: Mapping[str, int], names: set[str], parent: Parent) -> dict[str, str]:
    """Each typo among the counted words, with the word that was probably meant."""
    common = sorted(word for word, count in counts.items() if count >= _LEAD)
    listed = WordList(word_list_tables(common))
    index = DeleteIndex(listed, delete_index_tables(listed, {at: counts[word] for at, word in enumerate(common)}, 2))
    endings = ("", *parent.endings)

    def sources(word: str, count: int) -> Iterator[str]:
        for at, edits in index.within(word, 2 if len(word) >= _LONG else 1):
            lead = _SHORT_LEAD if len(word) <= _SHORT or edits > 1 else _LEAD
            if counts[common[at]] >= lead * count and not _is_inflection(word, common[at], endings):
                yield common[at]

    typos = {}
    for word, count in counts.items():
        known = parent.words.get(word)
        if word in names or known and not known.flags & Flag.DOUBTFUL:
            continue
        meant = parent.correction_of(word)
        if meant and (count < _ESTABLISHED or count < counts.get(meant, 0)):
            typos[word] = meant
        elif not known and (meant := max(sources(word, count), key=lambda near: (counts[near], near), default=None)):
            typos[word] = meant
    return typos


def learn_rules(pairs: Sequence[Pair], parent: Model, trust: float) -> dict[Rule, float]:
    """The pairs' rules mixed with the parent's, which cover what few pairs cannot. `trust` pairs earn an even share."""
    weighted = [(written, meant, math.sqrt(count)) for (written, meant), count in Counter(pairs).items()]
    learned = train_typing_channel(weighted, parent.settings["keyboard"], parent.sound_key).rules
    inherited = unpack_rules(parent.channel_tables["keyboard"])
    share = min(len(weighted) / (len(weighted) + trust), 0.8)
    chances = {rule: (1 - share) * 10**-cost for rule, cost in inherited.items()}
    for rule, cost in learned.items():
        chances[rule] = chances.get(rule, 0) + share * 10**-cost
    return {rule: -math.log10(chance) for rule, chance in chances.items()}


def _is_inflection(word: str, other: str, endings: Sequence[str]) -> bool:
    """`word` is `other` with an ending that adds something: a dropped or doubled last letter is a typo."""
    ending = word.removeprefix(other)
    return word.startswith(other) and ending in endings and ending != other[-1]
