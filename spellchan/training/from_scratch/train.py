"""Train a user's language with no model to start from, try it on held-out text, and say what it cannot do."""

import tempfile
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from spellchan.channel.keyboards import neighbouring_keys
from spellchan.errors import OptionError
from spellchan.language.codes import language_code
from spellchan.language.identification import detect
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.text.conversion import Conversion
from spellchan.text.tokens import Tokenizer
from spellchan.training.corpus.corpus import Corpus
from spellchan.training.corpus.files import read_pairs
from spellchan.training.from_scratch.holdout import HeldOut
from spellchan.training.from_scratch.new_language import (
    SAMPLE_CHARACTERS,
    Choices,
    NewLanguage,
    language_settings,
    with_typos,
)
from spellchan.training.lexicon.hunspell import Dictionary
from spellchan.training.options import (
    GIVEN_TRUST,
    LANGUAGE_CODE,
    Progress,
    Request,
    check_request,
    check_size,
    corpus_passages,
    least_uses,
    weighted,
)
from spellchan.training.recipe import Recipe
from spellchan.training.trainer import build

_WORTH_TRAINING_TWICE = 2_000_000  # words; a larger corpus does not miss what is held out


def train_from_scratch(request: Request, progress: Progress) -> None:
    code, say = _checked_language(request), progress.say
    check_request(request)
    dictionary = Dictionary(request.dictionary) if request.dictionary else None
    passages = corpus_passages(request, code, progress)
    sample = _opening(passages)
    own = {"keyboard": request.keyboard} if request.keyboard else {}
    settings = language_settings(code, "\n".join(sample)[:SAMPLE_CHARACTERS], dictionary, own)
    tokenizer, held_out = Tokenizer(settings), HeldOut()
    pairs = read_pairs(request.pairs, tokenizer, code, request.encoding) if request.pairs else []
    corpus = Corpus(tokenizer, held_out.rest(map(Conversion(settings.get("conversions", {})), chain(sample, passages))))
    counts = corpus.counts() + Corpus(tokenizer, held_out.pieces).counts()
    check_size(request, code, counts, progress)
    has_keys = any(key in settings["letters"] for key, _ in neighbouring_keys(settings["keyboard"]))
    say(f"learned the alphabet {settings['letters']}" + f"; the keyboard is {settings['keyboard']}" * has_keys)
    if not dictionary and (other := detect(" ".join(held_out.pieces), [code])[0]) != code:
        progress.warn(f"the corpus reads more like {other} than {code}; if it is, check --lang")
    if dictionary:
        say(f"expanding the {len(dictionary.stems):,} stems of {dictionary.path.name}")
        if dictionary.overlong:
            progress.warn(f"left out {dictionary.overlong:,} of its entries, as longer than {MAX_LENGTH} letters")
    wrong = {written for written, _ in pairs}
    choices = Choices(least_uses(request, counts), request.order, most_ngrams=request.max_ngrams, wrong=wrong)
    language = NewLanguage(settings, dictionary, choices)

    def recipe() -> Recipe:
        made = language.recipe(corpus)
        return with_typos(made, weighted(pairs), GIVEN_TRUST) if pairs else made

    if counts.total() > _WORTH_TRAINING_TWICE:
        build(last := recipe(), request.out, say)
        say(held_out.report(request.out))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            build(recipe(), Path(scratch))
            say(held_out.report(Path(scratch)))
        corpus.add(held_out.pieces)
        build(last := recipe(), request.out, say)
    if "ocr" not in last.parts.rules:
        progress.warn("the model has no OCR channel: only the shapes of Latin, Greek and Cyrillic letters are known")
    if not dictionary:
        progress.warn(
            "without --dictionary, a word that the corpus lacks may well be right, so the model is cautious: "
            "it mends little but what is close to a common word"
        )


def _checked_language(request: Request) -> str:
    if request.base or request.lm:
        raise OptionError(
            "a dictionary or a new language starts a model afresh, from text alone; train that first, "
            "and then give it as --base"
        )
    if not request.lang:
        raise OptionError("--dictionary needs --lang, the code of its language")
    if not LANGUAGE_CODE.fullmatch(request.lang):
        raise OptionError(f"--lang takes a language's code of two or three letters, such as es, not {request.lang!r}")
    return language_code(request.lang) or request.lang


def _opening(passages: Iterator[str]) -> list[str]:
    """Enough to learn the orthography from, without which the rest cannot be read."""
    sample, size = [], 0
    while size < SAMPLE_CHARACTERS and (passage := next(passages, None)) is not None:
        sample.append(passage)
        size += len(passage)
    return sample
