"""Find the typos in a corpus, by frequency ratios.

A typo is a string that the parent model does not know, one or two edits from a word that the corpus uses far more
often. Three kinds of right word look the same, and are excepted. Names are told by their capitals, and inflections by
the language's usual endings. Technical terms (`uevent`, `dcache`) recur, so a recurring string needs a higher ratio
the less likely the parent's channel finds its edit.
"""

from collections.abc import Iterator, Mapping

from spellchan.channel.costs import Channel
from spellchan.channel.keyboards import slip_rules
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.words import DeleteIndex, WordList, delete_index_tables, word_list_tables
from spellchan.training.adapt.parent import ParentModel

_MIN_RATIO = 12  # a word is at least this many times as frequent as any one typo of it
_MIN_RATIO_IF_SHORT = 200  # most short strings are one edit from some common word
_SHORT = 4
_RECURRING = 4
_USUAL_COST = 2.5  # the channel's cost of a usual slip; each unit above it multiplies the ratio needed by ten
_LONG = 8  # from this length on, a typo may be two edits away
_ESTABLISHED = 20  # a known misspelling this frequent is a term, unless its correction is more frequent


def find_typos(counts: Mapping[str, int], names: set[str], parent: ParentModel) -> dict[str, str]:
    """Each typo among the counted words, with the word that was probably meant."""
    if not parent.model.settings["letters"]:
        return {}  # without an alphabet there are no non-words
    common = sorted(word for word, count in counts.items() if count >= _MIN_RATIO)
    listed = WordList(word_list_tables(common))
    index = DeleteIndex(listed, delete_index_tables(listed, {at: counts[word] for at, word in enumerate(common)}, 2))
    settings, typed = parent.model.settings, parent.model.settings["channels"]["keyboard"]
    rules: list[bytes | memoryview] = [
        parent.model.channel_tables["keyboard"],
        slip_rules(settings["keyboard"], typed["slips"]),
    ]
    channel = Channel(rules, **typed["plain_edits"])
    endings = {*parent.endings, *settings.get("suffixes", ())}

    def sources(word: str, count: int) -> Iterator[str]:
        for at, edits in index.within(word, 2 if len(word) >= _LONG else 1):
            meant = common[at]
            if count > 1 and word[1:] == meant and word[0] != meant[0]:
                continue  # terms are often coined by prefixing a letter, and that slip is seldom made twice
            ratio: float = _MIN_RATIO_IF_SHORT if len(word) <= _SHORT or edits > 1 else _MIN_RATIO
            if count >= _RECURRING or word[0] != meant[0]:
                ratio *= 10 ** max(channel.distance(meant, word) - _USUAL_COST, 0)
            if counts[meant] >= ratio * count and not _is_inflection(word, meant, endings):
                yield meant

    def has_clitic(word: str) -> bool:
        return any(word.endswith(clitic) and word[: -len(clitic)] in counts for clitic in settings.get("clitics", ()))

    typos = {}
    for word, count in counts.items():
        known = parent.words.get(word)
        if word in names or (known and not known.flags & Flag.DOUBTFUL) or (not known and parent.has_form(word)):
            continue
        meant = parent.correction_of(word)
        if meant and (count < _ESTABLISHED or count < counts.get(meant, 0)):
            typos[word] = meant
        elif not known and not has_clitic(word) and (found := sorted(sources(word, count))):
            typos[word] = max(found, key=counts.__getitem__)
    return typos


def _is_inflection(word: str, other: str, endings: set[str]) -> bool:
    """Whether `word` is `other` plus an ending. A dropped or doubled last letter is a typo instead."""
    ending = word.removeprefix(other)
    return word.startswith(other) and ending in endings and ending != other[-1]
