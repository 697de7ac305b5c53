"""The English model."""

import math
from collections.abc import Iterator
from itertools import chain, permutations, product
from pathlib import Path

from rapidfuzz.distance import OSA

from scripts.model_sources import english as sources
from scripts.model_sources.corpora import CORPORA, MANUALS, MISREADINGS, misreadings
from scripts.model_sources.packages import fetch, notice
from scripts.model_sources.sphinx import read_sphinx
from scripts.recipes.english_context import GLOVE, context
from scripts.recipes.english_inflections import inflections
from scripts.recipes.english_ocr import ocr_rules
from scripts.recipes.english_pairs import correct_pairs
from scripts.recipes.english_sounds import respellings
from scripts.recipes.english_words import LANGUAGES, EnglishWords
from scripts.recipes.settings import source_settings
from spellchan.lexicon.lexicon import Flag, Relation
from spellchan.text.tokens import Tokenizer
from spellchan.training.assembly import ModelParts
from spellchan.training.corpus.corpus import PLACEHOLDERS, Corpus
from spellchan.training.lexicon.neighbours import WordRelations
from spellchan.training.lm.interpolation import restrict, unigram_table
from spellchan.training.lm.word_model import CorpusNgrams, Mixture, token_frequencies
from spellchan.training.recipe import Recipe, TypoPairs

# Genres that are estimated together, and their weight in the mix. Only the ratios matter.
PROSE_WEIGHTS = {"encyclopedic": 0.25, "general": 0.17, "technical": 0.12, "professional": 0.04, "biology": 0.01}
PROSE_GROUPS = {"glosses": "encyclopedic", **{group: group for group in PROSE_WEIGHTS}}
SPHINX_WEIGHT = 0.7
WORDFREQ_WEIGHT = 0.05
MAX_NGRAMS = 5_200_000
MIN_TOKEN_FREQUENCY = 6e-8  # rarer words share <unk>

RESPELLED_FREQUENCY = 1.5e-6

_NOTICE_HEAD = """spellchan's English model

The model is derived from the sources below and carries their terms. Several are share-alike, so the model as a whole
may be used and shared under CC BY-SA 4.0, with this notice.

"""
# These licences ask for their own words to be passed on.
_LICENCE_FILES = {
    "scowl": "usr/share/doc/scowl/copyright",
    "pocketsphinx": "pocketsphinx-*.dist-info/licenses/LICENSE",
    "dict-wn": "usr/share/doc/dict-wn/copyright",
    "python-django-doc": "usr/share/doc/python-django-doc/copyright",
    "python-sqlalchemy-doc": "usr/share/doc/python-sqlalchemy-doc/copyright",
    "python-sklearn-doc": "usr/share/doc/python-sklearn-doc/copyright",
    "python-sympy-doc": "usr/share/doc/python-sympy-doc/copyright",
    "rust-doc": "usr/share/doc/rust-doc/html/LICENSE-MIT.txt",
    "@cspell/dict-software-terms": "package/LICENSE",
    "postgresql-doc-15": "usr/share/doc/postgresql-doc-15/copyright",
}


def english(cache: Path, corpora_folder: Path) -> Recipe:
    settings = source_settings("en")
    corpora = read_prose(cache, Tokenizer(settings))
    words = EnglishWords(cache, corpora, MANUALS.documents(corpora_folder))
    settings["informal"] = {form: full for form, full in words.informal.items() if full}
    variants = " ".join(map("/".join, words.close_variants()))
    settings["deep"]["keyboard"]["wider"]["lattice"]["further_variants"] = variants
    credits = [
        notice((*sources.PACKAGES, GLOVE)),
        *(corpus.notice(corpora_folder) for corpus in (*CORPORA, MISREADINGS)),
    ]
    parts = ModelParts(
        settings,
        words.words,
        {"ocr": ocr_rules(settings, misreadings(corpora_folder))},
        word_relations(cache, words, settings["inflectional_endings"]),
        words.attested,
        words.misspellings(),
        correct_pairs(cache, words),
        verified=words.verified,
        notice=_NOTICE_HEAD + "\n".join(credits) + _licence_texts(cache),
    )
    return Recipe(parts, ngrams(cache, corpora, words), typos(cache, words), context(cache, corpora, words.words))


def read_prose(cache: Path, tokenizer: Tokenizer) -> dict[str, Corpus]:
    return {
        group: Corpus(
            tokenizer,
            chain.from_iterable(
                sources.prose(source, cache)
                for source in sources.PROSE
                if PROSE_GROUPS.get(source.genre, "general") == group
            ),
        )
        for group in PROSE_WEIGHTS
    }


def ngrams(cache: Path, corpora: dict[str, Corpus], words: EnglishWords) -> Mixture:
    rates = {
        token: rate for token, rate in token_frequencies(words.words.values()).items() if rate >= MIN_TOKEN_FREQUENCY
    }
    tokens = {text: word.token for text, word in words.words.items() if word.token in rates}
    sphinx = restrict(read_sphinx(sources.sphinx_model_path(cache)), {*PLACEHOLDERS, *rates})
    prose = [(CorpusNgrams(corpus, tokens), PROSE_WEIGHTS[group]) for group, corpus in corpora.items()]
    return Mixture([*prose, (sphinx, SPHINX_WEIGHT), (unigram_table(rates), WORDFREQ_WEIGHT)], MAX_NGRAMS)


def typos(cache: Path, words: EnglishWords) -> TypoPairs:
    """The lists hold many typos that were made only once, so those that also occur on the web weigh more."""
    pairs = [
        (wrong, right, 0.3 if wrong not in words.web else min(2 + 2 * math.sqrt(words.web[wrong] / 1e-8), 20))
        for wrong, right in words.pairs
        if right in words.words and OSA.distance(wrong, right) <= 3
    ]
    sounds = {
        text: phones
        for text, phones in reversed(list(sources.pronunciations(cache)))
        if (word := words.words.get(text)) and word.frequency > RESPELLED_FREQUENCY and word.capital < 0.5
        if word.flags == Flag.SUGGESTED and text.isalpha() and len(text) > 2
    }
    pairs += [(wrong, right, 1.0) for wrong, right in respellings(sounds, per_word=4)]
    return TypoPairs(pairs)


def word_relations(cache: Path, words: EnglishWords, endings: list[str]) -> WordRelations:
    found = WordRelations(endings=endings, are_variants=words.are_variants)
    by_sound: dict[tuple[str, ...], set[str]] = {}
    for word, phones in sources.pronunciations(cache):
        if word in words.words:
            # The dictionary is inconsistent about unstressed vowels, and writers confuse them too.
            by_sound.setdefault(
                tuple("AH" if phone == "IH" and len(phones) > 4 else phone for phone in phones), set()
            ).add(word)
    found.relate(chain.from_iterable(permutations(alike, 2) for alike in by_sound.values()), Relation.SAME_SOUND)
    plain = {text for text, word in words.words.items() if word.flags == Flag.SUGGESTED and word.capital < 0.7}
    found.relate(inflections(plain), Relation.INFLECTION)
    found.relate(sources.rare_word_confusions(cache), Relation.CONFUSED)
    for pair, is_notorious in _confusions():
        found.relate([pair], Relation.CONFUSED | (Relation.NOTORIOUS if is_notorious else 0))
    return found


def _licence_texts(cache: Path) -> str:
    folders = {package.name: fetch(package, cache) for package in sources.PACKAGES if package.name in _LICENCE_FILES}
    texts = {name: next(folders[name].glob(pattern)).read_text("utf-8") for name, pattern in _LICENCE_FILES.items()}
    return "".join(f"\n\n======== The notice of {name} ========\n\n{text}" for name, text in texts.items())


def _confusions() -> Iterator[tuple[tuple[str, str], bool]]:
    for line in (LANGUAGES / "en-confusions.txt").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            written, arrow, meant = line.lstrip("!").partition(">")
            for pair in product(written.split(), (meant if arrow else written).split()):
                yield pair, line.startswith("!")
