"""Write the recipe for a user's text, and have it built: read the corpus, choose the words, say what to mix.

A model of a shipped language has a parent: the base it adapts, or else the shipped model. The parent supplies what a
corpus cannot: the decoder's weights, the OCR rules, which words sound alike, and the context model. Only a base also
lends its words and its n-grams. Any other language, and one with a dictionary, is learned afresh (`language.py`).
"""

import copy
import math
import os
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from spellchan.channel.costs import unpack_rules
from spellchan.channel.keyboards import neighbouring_keys
from spellchan.documents.languages import language_code
from spellchan.documents.source import Reading
from spellchan.errors import InputError, OptionError
from spellchan.lm.importing import read_language_model
from spellchan.lm.table import NgramTable
from spellchan.model.folder import MANIFEST, locate, shipped_languages
from spellchan.model.model import LETTER_MODEL, open_model
from spellchan.text.detection import detect
from spellchan.text.tokens import Tokenizer
from spellchan.training import word_model
from spellchan.training.assembly import ModelParts, Word, check_target, clear_leftovers
from spellchan.training.corpus import PLACEHOLDERS, Corpus
from spellchan.training.inheritance import Parent
from spellchan.training.reading import Pair, read_pairs, read_prose
from spellchan.training.recipe import Counted, Mixture, Ngrams, Recipe, Typos
from spellchan.training.segmenting import Segmenter
from spellchan.training.trainer import build
from spellchan.training.vocabulary import Selection, Usage, mix_words, select_words

LEAST_WORDS = 1000
LEAST_WORDS_TO_ADAPT = 100

_LEAST_DISTINCT = 10
_LANGUAGE_CODE = re.compile("[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*")
_WORTH_TRAINING_TWICE = 2_000_000  # words; a larger corpus does not miss what is held out
_MOST_WEIGHT = 0.7
_HALF_WEIGHT_WORDS = 50_000
_WORDS_PER_COUNT = 10_000_000  # in a larger corpus, chance repeats more strings
_GIVEN_TRUST, _MINED_TRUST = 200, 3000  # mined pairs are partly wrong


@dataclass(frozen=True)
class Request:
    """The options of `spellchan train`."""

    corpus: Sequence[Path]
    out: Path
    lang: str | None = None
    base: str | None = None
    lm: Path | None = None
    pairs: Path | None = None
    weight: float | None = None
    order: int = 3
    min_count: int | None = None
    max_ngrams: int = 6_000_000
    field: str | None = None
    encoding: str | None = None
    syntax: str | None = None
    dictionary: Path | None = None
    keyboard: str | None = None


@dataclass(frozen=True)
class Progress:
    say: Callable[[str], None] = lambda message: None
    warn: Callable[[str], None] = lambda message: None
    read: Callable[[int], object] = lambda characters: None


def train(request: Request, progress: Progress | None = None) -> None:
    progress = progress or Progress()
    if request.keyboard:
        neighbouring_keys(request.keyboard)
    if request.dictionary or not (request.base or request.lang is None or _names_a_model(request.lang)):
        _train_afresh(request, progress)
    else:
        _Training(request, progress).run()


def _names_a_model(lang: str) -> bool:
    return lang in shipped_languages() or (Path(lang, MANIFEST).is_file() and not _LANGUAGE_CODE.fullmatch(lang))


def _train_afresh(request: Request, progress: Progress) -> None:
    from spellchan.training.hunspell import Dictionary
    from spellchan.training.language import SAMPLE_CHARACTERS, Choices, NewLanguage, language_settings, with_typos
    from spellchan.training.trial import HeldOut

    code, say = _checked_language(request), progress.say
    _check_request(request)
    dictionary = Dictionary(request.dictionary) if request.dictionary else None
    passages, sample = _passages(request, code, progress), list[str]()
    size = 0
    while size < SAMPLE_CHARACTERS and (passage := next(passages, None)) is not None:
        sample.append(passage)
        size += len(passage)
    own = {"keyboard": request.keyboard} if request.keyboard else {}
    settings = language_settings(code, "\n".join(sample)[:SAMPLE_CHARACTERS], dictionary, own)
    tokenizer, held_out = Tokenizer(settings), HeldOut()
    pairs = read_pairs(request.pairs, tokenizer, code, request.encoding) if request.pairs else []
    corpus = Corpus(tokenizer, held_out.rest(chain(sample, passages)))
    counts = corpus.counts() + Corpus(tokenizer, held_out.pieces).counts()
    _check_size(request, code, counts, progress)
    has_keys = any(key in settings["letters"] for key, _ in neighbouring_keys(settings["keyboard"]))
    say(f"learned the alphabet {settings['letters']}" + f"; the keyboard is {settings['keyboard']}" * has_keys)
    if not dictionary and (other := detect(" ".join(held_out.pieces), [code])[0]) != code:
        progress.warn(f"the corpus reads more like {other} than {code}; if it is, check --lang")
    if dictionary:
        say(f"expanding the {len(dictionary.stems):,} stems of {dictionary.path.name}")
    wrong = {written for written, _ in pairs}
    choices = Choices(_min_count(request, counts), request.order, most_ngrams=request.max_ngrams, wrong=wrong)
    language = NewLanguage(settings, dictionary, choices)

    def recipe() -> Recipe:
        made = language.recipe(corpus)
        return with_typos(made, _weighted(pairs), _GIVEN_TRUST) if pairs else made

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
    if not _LANGUAGE_CODE.fullmatch(request.lang):
        raise OptionError(f"--lang takes a language's code of two or three letters, such as es, not {request.lang!r}")
    return language_code(request.lang) or request.lang


def _check_request(request: Request) -> None:
    out = request.out.resolve()
    if not request.corpus and not request.lm:
        raise OptionError("there is nothing to train on; give a corpus, or a language model with --lm")
    if request.weight is not None and not (request.base and 0 < request.weight < 1):
        raise OptionError("--weight is the corpus's share against a base; give --base, and a number between 0 and 1")
    if any(out.is_relative_to(locate(language).resolve()) for language in shipped_languages()):
        raise OptionError(f"{request.out} belongs to a shipped model; choose another folder")
    clear_leftovers(request.out)
    check_target(request.out)
    existing = next(folder for folder in out.parents if folder.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise OptionError(f"cannot make a folder in {existing}; choose another place for --out")


def _passages(request: Request, language: str, progress: Progress) -> Iterator[str]:
    reading = Reading(language, request.field, request.encoding, request.syntax)
    for passage in read_prose(request.corpus, reading, skip=request.out.resolve(), warn=progress.warn):
        progress.read(len(passage))
        yield passage


def _check_size(request: Request, language: str, counts: Counter[str], progress: Progress) -> None:
    size = counts.total()
    if request.lm:
        if len(counts) < _LEAST_DISTINCT:
            raise InputError(f"{request.lm} has too few {language} words; give a larger model, or set --lang")
        return
    least = LEAST_WORDS_TO_ADAPT if request.base else LEAST_WORDS
    if size < least or len(counts) < _LEAST_DISTINCT:
        can_adapt = not request.base and language in shipped_languages()
        other = f"adapt a model with --base {language}" if can_adapt else "check --lang"
        raise InputError(
            f"the corpus is too small: it has {size:,} {language} words ({len(counts):,} distinct), and "
            f"training needs {least:,} ({_LEAST_DISTINCT} distinct); add text, or {other}"
        )
    progress.say(f"read {size:,} words")


def _min_count(request: Request, counts: Counter[str]) -> int:
    return request.min_count or min(2 + counts.total() // _WORDS_PER_COUNT, 5)


def _weighted(pairs: Iterable[Pair]) -> list[tuple[str, str, float]]:
    return [(*pair, math.sqrt(count)) for pair, count in Counter(pairs).items()]


class _Training:
    def __init__(self, request: Request, progress: Progress) -> None:
        self.request, self.progress = request, progress
        self.parent = Parent(open_model(request.base or request.lang or "en"))
        self.settings = copy.deepcopy(self.parent.model.settings)
        self.settings |= {"keyboard": request.keyboard} if request.keyboard else {}
        self.language: str = self.settings["language"]
        self.tokenizer = Tokenizer(self.settings)
        # Without spaces, only a lexicon tells where the words are, so the parent's is kept as it is.
        self.is_unspaced = self.settings.get("word_joint") == ""
        self._check_request()

    def run(self) -> None:
        request, say = self.request, self.progress.say
        pairs = read_pairs(request.pairs, self.tokenizer, self.language, request.encoding) if request.pairs else []
        imported = word_model.folded(read_language_model(request.lm), self.tokenizer) if request.lm else None
        corpus = self._read()
        usage = Usage(corpus.counts(), corpus.counts(mid_sentence=True), corpus.capitals)
        min_count = _min_count(request, usage.counts)
        if imported:
            usage.counts |= word_model.implied_counts(imported, self.tokenizer, min_count)
        _check_size(request, self.language, usage.counts, self.progress)
        size = usage.counts.total()
        weight = request.weight or _MOST_WEIGHT * max(size / (size + _HALF_WEIGHT_WORDS), 0.05)
        say(f"choosing the vocabulary among {len(usage.counts):,} distinct strings")
        selection = select_words(usage, self.parent, min_count, pairs)
        del usage
        words = self._words(selection, weight)
        say(f"building the language model of {len(selection.words):,} words, with {len(selection.typos):,} typos out")
        ngrams = self._ngrams(imported or corpus, selection, words, weight)
        typos = self._typos(selection, pairs)
        build(Recipe(self._parts(words, selection, pairs, typos is not None), ngrams, typos), request.out, say)

    def _check_request(self) -> None:
        request = self.request
        if request.base and request.lang and request.lang != self.language:
            raise OptionError(f"{request.base} is a model for {self.language}, not {request.lang}; leave out --lang")
        if request.pairs and self.is_unspaced:
            raise OptionError(f"the {self.language} channel comes from the sounds of characters; leave out --pairs")
        _check_request(request)

    def _read(self) -> Corpus:
        cutter = Segmenter(self.settings, self.parent.words) if self.is_unspaced else self.tokenizer
        return Corpus(cutter, _passages(self.request, self.language, self.progress))

    def _words(self, selection: Selection, weight: float) -> dict[str, Word]:
        known = self.parent.words
        if self.is_unspaced:
            own = {
                text: word._replace(flags=known[text].flags) for text, word in selection.words.items() if text in known
            }
            return mix_words(known, own, weight)
        return mix_words(known, selection.words, weight) if self.request.base else selection.words

    def _ngrams(
        self, source: NgramTable | Corpus, selection: Selection, words: dict[str, Word], weight: float
    ) -> Mixture:
        request = self.request
        tokens = {text: word.token for text, word in selection.words.items() if text in words}
        tokens |= {sign: sign for sign in self.settings.get("signs", "")}
        own: Ngrams
        if isinstance(source, Corpus):
            own = Counted(source, tokens, request.order, consume=True)
        else:
            own = word_model.renamed(source, tokens | {name: name for name in PLACEHOLDERS})
        own = Mixture([(own, 1)], request.max_ngrams)
        if not isinstance(source, Corpus) or (self.is_unspaced and not request.base):
            own = word_model.with_floor(own, words if self.is_unspaced else selection.words)
        if not request.base:
            return Mixture([(own, 1)], request.max_ngrams)
        self.progress.say(f"mixing with {request.base}, the corpus weighing {weight:.2f}")
        return Mixture([(self.parent.word_model(), 1 - weight), (own, weight)], request.max_ngrams)

    def _typos(self, selection: Selection, pairs: list[Pair]) -> Typos | None:
        """Without given pairs, a base's channel is kept as it is."""
        if self.is_unspaced or (self.request.base and not pairs):
            return None
        weighted = _weighted(pairs or selection.typos.items())
        inherited = unpack_rules(self.parent.model.channel_tables["keyboard"])
        return Typos(weighted, inherited=inherited, trust=_GIVEN_TRUST if pairs else _MINED_TRUST)

    def _parts(self, words: dict[str, Word], selection: Selection, pairs: list[Pair], learns: bool) -> ModelParts:
        parent, model = self.parent, self.parent.model
        parts = ModelParts(
            self.settings,
            words,
            context_model=parent.context_model(),
            notice=parent.notice(),
            channel_tables=model.channel_tables,
            parent=model.lexicon,
            form_kinds=parent.form_kinds(),
            letter_model=model.folder / LETTER_MODEL,
        )
        if self.is_unspaced:
            return parts
        # A word of the language that the corpus happens to lack is not offered, but neither is it taken for a typo.
        absent = {text: word.frequency for text, word in parent.words.items() if text not in words}
        return replace(
            parts,
            rules={} if learns else {"keyboard": unpack_rules(model.channel_tables["keyboard"])},
            channel_tables={name: table for name, table in model.channel_tables.items() if name != "keyboard"},
            kinship=parent.kinship(keep_apart=bool(self.request.base)),
            attested=selection.attested | absent,
            misspellings={written: meant for written, meant in pairs if written not in words},
        )
