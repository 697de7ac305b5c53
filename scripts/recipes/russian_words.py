"""Decide which Russian strings are words, how common each is, and what the language model calls it.

The commonest forms are tokens of their own. Every other form is replaced by its grammar class, so that two million
words of prose suffice for three million forms.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache as memoised
from pathlib import Path

from scripts.model_sources import russian as sources
from scripts.model_sources.wordfreq import word_frequencies
from spellchan.lexicon.lexicon import Flag
from spellchan.training.corpus.corpus import Corpus
from spellchan.training.lexicon.word import Word

LANGUAGES = Path(__file__).resolve().parent.parent / "languages"

LEXICON_SIZE = 29_500
OWN_TOKENS = 12_000
CLASSES = 300
SHARES = {"web": 0.6, "news": 0.15, "prose": 0.25}  # of a word's frequency
UNSEEN_FREQUENCY = 1e-9
RARITY_STEP = 0.7  # powers of ten between the frequency bands of rare lemmas
SURE_NAME = 3e-6  # a rarer name, written in lower case, is more likely a typo
NEW_WORD = 1.5e-6  # a string this common that is no misspelling is a word, whatever the dictionary says

WORD = re.compile("[а-я]+(?:-[а-я]+)*")
_NAMES = {"Name", "Surn", "Patr", "Geox", "Orgn", "Trad", "Abbr", "Init"}
_AGREEING = {"ADJF": "ADJF", "PRTF": "ADJF", "PRTS": "ADJS"}
_INFLECTING = set("sing plur nomn gent datv accs ablt loct 1per 2per 3per past impr".split())  # noqa: SIM905
_GENDERS = {"masc", "femn", "neut"}
_OTHER = "<other>"


def fold(text: str) -> str:
    return text.replace("ё", "е")


def colloquial() -> dict[str, str]:
    rows = (line.split(" > ") for line in (LANGUAGES / "ru-colloquial.txt").read_text("utf-8").splitlines()[1:])
    return {form: meant for forms, meant in rows for form in forms.split()}


@memoised
def _simplified(tag: str) -> tuple[str, bool, bool]:
    """What a tag says about agreement, whether it is a name's, and whether its form is marked as a mistake."""
    part, *rest = re.split("[ ,]", tag)
    kept = _INFLECTING | (set() if "plur" in rest else _GENDERS)
    is_name = not _NAMES.isdisjoint(rest)
    features = ["Fixd"] if "Fixd" in rest else sorted(kept.intersection(rest))
    return ".".join([_AGREEING.get(part, part), *features]), is_name, "Dist" in rest or "Erro" in rest


class OpenCorpora:
    """For each form: its simplified tags, joined into one string, and its lemma. `names` have no other analysis."""

    def __init__(self, analyses: Iterable[sources.Analysis]) -> None:
        self.tags: dict[str, str] = {}
        self.lemmas: dict[str, str] = {}
        self.names: set[str] = set()
        for form, lemma, tag in analyses:
            (simple_tag, is_name, is_wrong), form = _simplified(tag), fold(form)
            is_new = form not in self.tags
            if is_wrong or not WORD.fullmatch(form) or (is_name and not is_new and form not in self.names):
                continue
            if is_new or (not is_name and form in self.names):
                self.tags[form], self.lemmas[form] = simple_tag, fold(lemma)
                (self.names.add if is_name else self.names.discard)(form)
            else:
                self.tags[form] = _with_tag(self.tags[form], simple_tag)


@memoised
def _with_tag(tags: str, simple_tag: str) -> str:
    return "|".join(sorted({*tags.split("|"), simple_tag}))


def frequencies(cache: Path, corpus: Corpus) -> dict[str, float]:
    """The frequency of each string. The web's list cuts words at their hyphens, so it is not used for those."""
    web, news, prose = (
        _rates(counts.items())
        for counts in (word_frequencies(cache, "ru"), sources.news_counts(cache), corpus.counts())
    )
    mixed: dict[str, float] = {}
    for text in {**web, **news, **prose}:
        # One occurrence in so little prose says almost nothing.
        seen = max(prose.get(text, 0) - 5e-7, 0)
        rate = SHARES["web"] * web.get(text, 0) + SHARES["news"] * news.get(text, 0) + SHARES["prose"] * seen
        mixed[text] = max(rate / (1 - SHARES["web"]) if "-" in text else rate, 5e-9)
    return mixed


def _rates(counts: Iterable[tuple[str, float]]) -> dict[str, float]:
    folded: dict[str, float] = {}
    for text, count in counts:
        if WORD.fullmatch(fold(text)):
            folded[fold(text)] = folded.get(fold(text), 0) + count
    total = sum(folded.values()) / 0.95  # the rest are numbers and foreign words
    return {text: count / total for text, count in folded.items()}


class RussianWords:
    """`words` make the lexicon, and `rare` holds the dictionary's other forms."""

    def __init__(self, dictionary: OpenCorpora, rates: dict[str, float], corpus: Corpus, wrong: Iterable[str]) -> None:
        self.dictionary, self.rates = dictionary, rates
        self._capitals, self._mid_sentence = corpus.capitals, corpus.counts(mid_sentence=True)
        self._classes = self._name_classes()
        self._wrong = set(wrong)
        common = sorted(filter(self._is_word, rates), key=lambda text: (-self._priority(text), text))[:LEXICON_SIZE]
        self.words = {text: self._word(text, rank < OWN_TOKENS) for rank, text in enumerate(common)}
        self.rare = dict(self._rare_forms())

    def token_of(self, text: str) -> str:
        word = self.words.get(text) or self.rare.get(text)
        return word.token if word else "<unk>"

    def _is_word(self, text: str) -> bool:
        return text not in self._wrong and (text in self.dictionary.tags or self.rates[text] >= NEW_WORD)

    def _priority(self, text: str) -> float:
        """Names are seldom what a misspelling stands for, and words with a hyphen often are."""
        is_name = text in self.dictionary.names or text not in self.dictionary.tags
        return self.rates[text] * (0.3 if is_name else 3 if "-" in text else 1)

    def _name_classes(self) -> dict[str, str]:
        """The commonest sets of tags are classes. Any other set joins the class of one of its tags."""
        mass: Counter[str] = Counter()
        for form, tags in self.dictionary.tags.items():
            mass[tags] += min(self.rates.get(form, 0), 1e-5)  # type: ignore[assignment]
        chosen = [set(tags.split("|")) for tags, _ in mass.most_common(CLASSES)]
        classes = {}
        for tags in mass:
            own = set(tags.split("|"))
            closest = max(chosen, key=lambda other: len(own & other) / len(own | other))
            classes[tags] = f"<{'|'.join(sorted(closest))}>" if own & closest else _OTHER
        return classes

    def _class_of(self, text: str) -> str:
        return self._classes.get(self.dictionary.tags.get(text, ""), _OTHER)

    def _word(self, text: str, has_token: bool) -> Word:
        is_name, is_listed = text in self.dictionary.names, text in self.dictionary.tags
        usual = 0.95 if is_name else 0.03 if is_listed else 0.5
        capital = (self._capitals[text] + 2 * usual) / (self._mid_sentence[text] + 2)
        is_doubtful = (is_name or not is_listed) and (self.rates[text] < SURE_NAME or (len(text) < 4 and capital > 0.6))
        is_scrap = not is_listed and len(text) < 4
        flags = Flag.DOUBTFUL if is_scrap else Flag.SUGGESTED | (Flag.DOUBTFUL if is_doubtful else 0)
        return Word(text if has_token else self._class_of(text), self.rates[text], min(capital, 0.99), flags)

    def _rare_forms(self) -> Iterator[tuple[str, Word]]:
        """A form gets the mean frequency of its class among lemmas as common as its own, so paradigms stay alike."""
        lemmas, names = self.dictionary.lemmas, self.dictionary.names
        totals: dict[str, float] = {}
        for form, lemma in lemmas.items():
            totals[lemma] = totals.get(lemma, UNSEEN_FREQUENCY) + self.rates.get(form, 0)
        bands = {lemma: round(math.log10(min(max(total, 1e-8), 1e-5)) / RARITY_STEP) for lemma, total in totals.items()}
        kinds: dict[tuple[str, int, bool], list[str]] = {}
        for form, lemma in lemmas.items():
            if form not in self._wrong:
                kinds.setdefault((self._class_of(form), bands[lemma], form in names), []).append(form)
        for (token, _, is_name), forms in kinds.items():
            rates = [self.rates.get(form, UNSEEN_FREQUENCY) for form in forms if form not in self.words]
            rate = sum(rates) / len(rates) if rates else UNSEEN_FREQUENCY
            word = Word(token, rate, 0.95 if is_name else 0.03, Flag.DOUBTFUL if is_name else Flag.SUGGESTED)
            # The lexicon's own forms stay in: a paradigm with holes could not be shared.
            yield from ((form, word) for form in forms)
