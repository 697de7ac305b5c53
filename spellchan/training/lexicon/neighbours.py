"""Precompute each word's neighbours: the other words that it may be a real-word error for.

The candidates are the words one edit away, or two if they are long, and those related by sound, by a confusion set or
by inflection. Only the few with the best odds out of context are kept, since each neighbour costs a language-model
query wherever its word occurs.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field

from spellchan.channel.costs import Channel
from spellchan.lexicon.confusables import MIN_AUDIBLE_COST, may_replace, share_a_stem
from spellchan.lexicon.lexicon import Flag, Lexicon, Relation

Neighbour = tuple[int, int, float]  # word id, Relation bits, channel cost

_MIN_FREQUENT_PRIOR = -6.3  # a rarer word gets no other endings, and no neighbours two edits away
_MAX_ENDING_COST = 3.0  # a wrong ending is one choice, however many letters it has


@dataclass
class WordRelations:
    """`related` maps (written, meant) to Relation bits; `are_variants` is true of two spellings of one word."""

    related: dict[tuple[str, str], int] = field(default_factory=dict)
    endings: Collection[str] = ()
    are_variants: Callable[[str, str], bool] = lambda written, meant: False

    def relate(self, pairs: Iterable[tuple[str, str]], relation: int) -> None:
        for pair in pairs:
            self.related[pair] = self.related.get(pair, 0) | relation

    def relation(self, written: str, meant: str) -> int:
        relation = self.related.get((written, meant), 0)
        if written.replace("'", "") == meant.replace("'", ""):
            relation |= Relation.APOSTROPHE
        is_excused = relation & (Relation.CONFUSED | Relation.NOTORIOUS | Relation.ACCENTS) or (
            relation & Relation.APOSTROPHE and "'" in meant
        )
        if is_excused:
            return relation & ~Relation.INFLECTION
        return relation | Relation.INFLECTION * share_a_stem(written, meant, self.endings)


def find_neighbours(
    lexicon: Lexicon,
    channel: Channel,
    word_relations: WordRelations,
    costs: Mapping[str, float],
    *,
    most: int,
    least_odds: float,
    most_endings: int = 0,
    two_edit_length: int = 0,
) -> list[list[Neighbour]]:
    """For each word id, its neighbours, best first. `costs` is the channel's `lattice` section of the settings.

    With `most_endings`, a word's inflections are ranked apart, and that many follow its other neighbours.
    """
    words = list(lexicon.words)
    entries = [lexicon.entry(word) for word in range(len(words))]
    listed: dict[str, set[int]] = {}
    for written, meant in word_relations.related:
        if meant in lexicon.words:
            listed.setdefault(written, set()).add(lexicon.words.index(meant))

    def neighbours_of(word: int) -> list[Neighbour]:
        written, own, ranked, endings = words[word], entries[word], [], []
        is_frequent = own["prior"] > _MIN_FREQUENT_PRIOR
        reach = 2 if is_frequent and 0 < two_edit_length <= len(written) else 1
        near = {other for other, _ in lexicon.deletes.within(written, reach)}
        for other in (near | listed.get(written, set())) - {word}:
            meant, entry = words[other], entries[other]
            if entry["prior"] - own["prior"] < least_odds:
                continue
            relation = word_relations.relation(written, meant)
            is_listed = bool(relation & Relation.CONFUSED)
            if written.endswith("'") and not own["flags"]:  # an elision, which stands only for another
                may_be_meant = is_listed
            else:
                may_be_meant = may_replace(own, entry, also_names=is_listed)
            if not may_be_meant or word_relations.are_variants(written, meant):
                continue
            cost = channel.distance(meant, written)
            if relation & (Relation.SAME_SOUND | Relation.CONFUSED):
                cost = min(cost, costs["related_cap"])
            elif not relation & Relation.APOSTROPHE:
                cost = max(cost, MIN_AUDIBLE_COST)
            if most_endings and relation & Relation.INFLECTION:
                cost = min(cost, _MAX_ENDING_COST)
                if is_frequent and entry["prior"] > _MIN_FREQUENT_PRIOR:
                    endings.append((costs["real_word_channel"] * cost - entry["prior"], other, relation, cost))
                continue
            odds = entry["prior"] - own["prior"] - costs["real_word_channel"] * cost - _relation_cost(relation, costs)
            if odds >= least_odds:
                ranked.append((-odds, other, relation, cost))
        return [neighbour[1:] for neighbour in (*sorted(ranked)[:most], *sorted(endings)[:most_endings])]

    return [[] if entries[word]["flags"] & Flag.INFORMAL else neighbours_of(word) for word in range(len(words))]


def _relation_cost(relation: int, costs: Mapping[str, float]) -> float:
    return sum(costs[bit.name.lower()] for bit in Relation if relation & bit & ~Relation.ACCENTS)
