"""List the French phrases in which a space is most likely a lost hyphen, for spellchan.orthography.lost_hyphens.

A phrase is counted with hyphens and with spaces, in the novels and the prose. One that is often right with spaces, such
as `peut être`, is listed only together with a word beside it that settles the matter: `est peut-être`. A word
beside which a listed phrase is mostly written with spaces is listed too, with the probability 0: `ne peut être`.

The parts can also meet by chance where one clause ends and the next starts, with no comma: `je l'ai dit il y a un an`.
Edited text has too few examples of that for each phrase. So a word also vetoes all phrases with a certain part, if it
stands beside that part far more often at a comma than in a hyphenated phrase: `, il y` against `-il y`.
"""

import argparse
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from scripts.model_sources import french
from scripts.model_sources.corpora import FRENCH_NOVELS
from scripts.model_sources.prose import prose
from spellchan.language.frequent_words import log_frequency
from spellchan.orthography.lost_hyphens import PhraseInContext, list_path, phrases_at, words_of

_LOSS_RATE = 0.1  # the share of such hyphens that a hasty writer leaves out
_UNSEEN_COUNT = 0.5  # added to the count with spaces
_MIN_PROBABILITY, _MAX_PROBABILITY = 0.6, 0.95
_MIN_IN_CONTEXT = 0.8  # a phrase that needs a word beside it depends more on the kind of text
_MIN_VETO = 3  # uses with spaces
_COMMA_LOSS_RATE = 0.3
_VETO_RATIO = 5  # how much likelier a neighbour is at a comma than beside a hyphenated phrase
_MIN_COUNT = _UNSEEN_COUNT * _MIN_PROBABILITY / (1 - _MIN_PROBABILITY) / _LOSS_RATE
_HYPHENATED = re.compile(r"(?<![\w-])[^\W\d_][a-zà-ÿœ]*(?:-[a-zà-ÿœ]+)+(?![\w-])")
_WORD = r"[^\W\d_]+"
_OPENING = re.compile(rf"[,;:] ({_WORD})[ '’]({_WORD})(?![\w-])")
_CLOSING = re.compile(rf"(?<![\w-])({_WORD})[ '’]({_WORD}) ?[,;:.]")


def is_borrowed(whole: str) -> bool:
    """Such as built-in, which in a quoted English sentence may be right with a space."""
    return all(log_frequency("en", part, -9) > log_frequency("fr", part, -9) - 0.5 for part in whole.split("-"))


class Counts(NamedTuple):
    hyphenated: Counter[PhraseInContext]
    spaced: Counter[PhraseInContext]
    with_comma: Counter[PhraseInContext]  # for a hyphen
    at_comma: Counter[PhraseInContext]  # a part that starts or ends a clause, with its neighbour, as in `pooled`


def counted(paragraphs: Sequence[str]) -> Counts:
    found = Counter(one.lower() for text in paragraphs for one in _HYPHENATED.findall(text))
    wholes = {whole for whole, count in found.items() if count >= _MIN_COUNT and not is_borrowed(whole)}
    starts = {tuple(whole.split("-")[:2]) for whole in wholes}
    counts = Counts(Counter(), Counter(), Counter(), Counter())
    for text in paragraphs:
        words = words_of(text)
        for at in range(len(words) - 1):
            if (words[at].text, words[at + 1].text) in starts:
                for joint, own in (("-", counts.hyphenated), (" ", counts.spaced), (", ", counts.with_comma)):
                    own.update(one for one, _ in phrases_at(text, words, at, joint) if one.whole in wholes)
        counts.at_comma.update(PhraseInContext("", f"*-{part}", word) for part, word in _OPENING.findall(text))
        counts.at_comma.update(PhraseInContext(word.lower(), f"{part}-*", "") for word, part in _CLOSING.findall(text))
    return counts


def pooled_vetoes(counts: Counts, wholes: Collection[str]) -> Iterator[PhraseInContext]:
    uses, totals, comma_totals = Counter[PhraseInContext](), Counter[str](), Counter[str]()
    for phrase, count in counts.hyphenated.items():
        if phrase.before or phrase.after:
            uses[phrase.pooled()] += count
        elif phrase.whole in wholes:
            totals.update({phrase.pooled().whole: count, phrase._replace(before="^").pooled().whole: count})
    for phrase, count in counts.at_comma.items():
        comma_totals[phrase.whole] += count
    for phrase, count in counts.at_comma.items():
        expected = count / comma_totals[phrase.whole] * totals[phrase.whole]
        is_common = count >= _MIN_VETO and _COMMA_LOSS_RATE * count > _LOSS_RATE * uses[phrase]
        if is_common and expected > _VETO_RATIO * (uses[phrase] + _UNSEEN_COUNT):
            yield phrase


def listed(counts: Counts) -> Iterator[str]:
    hyphenated, spaced = counts.hyphenated, counts.spaced

    def probability(phrase: PhraseInContext) -> float:
        lost = _LOSS_RATE * hyphenated[phrase]
        return lost / (lost + spaced[phrase] + _COMMA_LOSS_RATE * counts.with_comma[phrase] + _UNSEEN_COUNT)

    rows = {}
    for phrase in hyphenated:
        bare = PhraseInContext("", phrase.whole, "")
        is_needed = phrase == bare or probability(bare) < _MIN_PROBABILITY
        may_be_clause = phrase.whole.endswith("-est") and not phrase.after  # le nord est froid
        is_sure_opening = phrase.before == "^" and spaced[phrase] < _MIN_VETO  # manuals have Peut être monté
        least = _MIN_PROBABILITY if phrase == bare or is_sure_opening else _MIN_IN_CONTEXT
        if probability(phrase) >= least and is_needed and not may_be_clause:
            rows[phrase] = min(probability(phrase), _MAX_PROBABILITY)
    wholes = {phrase.whole for phrase in rows}
    for phrase, count in spaced.items():
        if (
            phrase.whole in wholes
            and (phrase.before or phrase.after)
            and count > max(hyphenated[phrase], _MIN_VETO - 1)
        ):
            rows[phrase] = 0
    rows |= dict.fromkeys(pooled_vetoes(counts, wholes), 0)
    for phrase in sorted(rows, key=lambda one: (one.whole, one)):
        yield "\t".join((*phrase, f"{rows[phrase]:.2g}"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpora", type=Path, required=True, metavar="FOLDER", help="where the large corpora are")
    parser.add_argument("--cache", type=Path, default=Path(__file__).resolve().parents[2] / ".cache")
    options = parser.parse_args()
    paragraphs = [text for source in french.PROSE for text in prose(source, options.cache)]
    rows = listed(counted([*paragraphs, *FRENCH_NOVELS.paragraphs(options.corpora)]))
    head = "# The word before, the phrase, the word after, the probability. From the texts in the NOTICE of models/fr."
    list_path("fr").write_text("\n".join((head, *rows)) + "\n", "utf-8", newline="\n")


if __name__ == "__main__":
    main()
