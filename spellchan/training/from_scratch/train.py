"""Train a language that has no parent model, evaluate it on held-out text, and warn of what it cannot do."""

import tempfile
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from spellchan.channel.keyboards import neighbouring_keys
from spellchan.errors import OptionError
from spellchan.language.codes import language_code
from spellchan.language.identification import identify
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.text.conversion import Conversion
from spellchan.text.tokens import Tokenizer
from spellchan.training.corpus.corpus import Corpus
from spellchan.training.corpus.files import read_pairs
from spellchan.training.corpus.holdout import Holdout
from spellchan.training.from_scratch.new_language import (
    SAMPLE_CHARACTERS,
    LanguageOptions,
    NewLanguage,
    language_settings,
    with_typos,
)
from spellchan.training.inputs import (
    GIVEN_PRIOR_STRENGTH,
    LANGUAGE_CODE,
    check_options,
    check_size,
    corpus_passages,
    min_word_count,
    weighted,
)
from spellchan.training.lexicon.hunspell import HunspellDictionary
from spellchan.training.options import TrainingOptions, TrainingProgress
from spellchan.training.recipe import Recipe
from spellchan.training.trainer import build

# A corpus up to this many words is trained on again with its held-out part. A larger one does not need that part.
_MAX_WORDS_TO_RETRAIN = 2_000_000


def train_from_scratch(options: TrainingOptions, progress: TrainingProgress, folder: Path | None = None) -> None:
    code, say, folder = _checked_language(options), progress.say, folder or options.out
    check_options(options)
    dictionary = HunspellDictionary(options.dictionary) if options.dictionary else None
    passages = corpus_passages(options, code, progress)
    sample = _take_sample(passages)
    overrides = {"keyboard": options.keyboard} if options.keyboard else {}
    settings = language_settings(code, "\n".join(sample)[:SAMPLE_CHARACTERS], dictionary, overrides)
    tokenizer, holdout = Tokenizer(settings), Holdout()
    pairs = read_pairs(options.pairs, tokenizer, code, options.encoding) if options.pairs else []
    corpus = Corpus(
        tokenizer, holdout.training_part(map(Conversion(settings.get("conversions", {})), chain(sample, passages)))
    )
    counts = corpus.counts() + Corpus(tokenizer, holdout.pieces).counts()
    check_size(options, code, counts, progress)
    has_keys = any(key in settings["letters"] for key, _ in neighbouring_keys(settings["keyboard"]))
    say(f"learned the alphabet {settings['letters']}" + f"; the keyboard is {settings['keyboard']}" * has_keys)
    if not dictionary and (other := identify(" ".join(holdout.pieces), [code])[0]) != code:
        progress.warn(f"the corpus reads more like {other} than {code}; if it is, check --lang")
    if dictionary:
        say(f"expanding the {len(dictionary.stems):,} stems of {dictionary.path.name}")
        if dictionary.overlong:
            progress.warn(f"left out {dictionary.overlong:,} of its entries, as longer than {MAX_LENGTH} letters")
    wrong = {written for written, _ in pairs}
    language_options = LanguageOptions(
        min_word_count(options, counts), options.order, max_ngrams=options.max_ngrams, wrong=wrong
    )
    language = NewLanguage(settings, dictionary, language_options)

    def recipe() -> Recipe:
        made = language.recipe(corpus)
        return with_typos(made, weighted(pairs), GIVEN_PRIOR_STRENGTH) if pairs else made

    if counts.total() > _MAX_WORDS_TO_RETRAIN or options.sentence_model:  # which is measured on that part
        build(last := recipe(), folder, say)
        say(holdout.report(folder))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            build(recipe(), Path(scratch))
            say(holdout.report(Path(scratch)))
        corpus.add(holdout.pieces)
        build(last := recipe(), folder, say)
    if "ocr" not in last.parts.rules:
        progress.warn("the model has no OCR channel: only the shapes of Latin, Greek and Cyrillic letters are known")
    if not dictionary:
        progress.warn(
            "without --dictionary, a word that the corpus lacks may well be right, so the model is cautious: "
            "it fixes little but what is close to a common word"
        )


def _checked_language(options: TrainingOptions) -> str:
    if options.base or options.lm:
        raise OptionError(
            "a dictionary or a new language starts a model afresh, from text alone; train that first, "
            "and then give it as --base"
        )
    if not options.lang:
        raise OptionError("--dictionary needs --lang, the code of its language")
    if not LANGUAGE_CODE.fullmatch(options.lang):
        raise OptionError(f"--lang takes a language's code of two or three letters, such as es, not {options.lang!r}")
    return language_code(options.lang) or options.lang


def _take_sample(passages: Iterator[str]) -> list[str]:
    """The first passages, to learn the orthography from. The tokenizer needs that before it can read the corpus."""
    sample, size = [], 0
    while size < SAMPLE_CHARACTERS and (passage := next(passages, None)) is not None:
        sample.append(passage)
        size += len(passage)
    return sample
