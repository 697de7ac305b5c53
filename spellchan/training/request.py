"""Write the recipe for a user's text, and have it built: read the corpus, choose the words, say what to mix.

Every model has a parent: the base it adapts, or else the shipped model of its language. The parent supplies what a
corpus cannot: the decoder's weights, the OCR rules, which words sound alike, and the context model. Only a base also
lends its words and its n-grams.
"""

import copy
import math
import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from spellchan.channel.costs import unpack_rules
from spellchan.documents.source import Reading
from spellchan.errors import InputError, OptionError
from spellchan.lm.importing import read_language_model
from spellchan.lm.table import NgramTable
from spellchan.model.folder import locate, shipped_languages
from spellchan.model.model import LETTER_MODEL, open_model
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


@dataclass(frozen=True)
class Progress:
    say: Callable[[str], None] = lambda message: None
    warn: Callable[[str], None] = lambda message: None
    read: Callable[[int], object] = lambda characters: None


def train(request: Request, progress: Progress | None = None) -> None:
    _Training(request, progress or Progress()).run()


class _Training:
    def __init__(self, request: Request, progress: Progress) -> None:
        self.request, self.progress = request, progress
        self.parent = Parent(open_model(request.base or request.lang or "en"))
        self.settings = copy.deepcopy(self.parent.model.settings)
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
        min_count = request.min_count or min(2 + usage.counts.total() // _WORDS_PER_COUNT, 5)
        if imported:
            usage.counts |= word_model.implied_counts(imported, self.tokenizer, min_count)
        self._check_size(usage.counts)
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
        request, out = self.request, self.request.out.resolve()
        if not request.corpus and not request.lm:
            raise OptionError("there is nothing to train on; give a corpus, or a language model with --lm")
        if request.base and request.lang and request.lang != self.language:
            raise OptionError(f"{request.base} is a model for {self.language}, not {request.lang}; leave out --lang")
        if request.weight is not None and not (request.base and 0 < request.weight < 1):
            raise OptionError(
                "--weight is the corpus's share against a base; give --base, and a number between 0 and 1"
            )
        if request.pairs and self.is_unspaced:
            raise OptionError(f"the {self.language} channel comes from the sounds of characters; leave out --pairs")
        if any(out.is_relative_to(locate(language).resolve()) for language in shipped_languages()):
            raise OptionError(f"{request.out} belongs to a shipped model; choose another folder")
        clear_leftovers(request.out)
        check_target(request.out)
        existing = next(folder for folder in out.parents if folder.exists())
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise OptionError(f"cannot make a folder in {existing}; choose another place for --out")

    def _read(self) -> Corpus:
        request = self.request

        def passages() -> Iterator[str]:
            reading = Reading(self.language, request.field, request.encoding, request.syntax)
            skip, warn = request.out.resolve(), self.progress.warn
            for passage in read_prose(request.corpus, reading, skip=skip, warn=warn):
                self.progress.read(len(passage))
                yield passage

        return Corpus(Segmenter(self.settings, self.parent.words) if self.is_unspaced else self.tokenizer, passages())

    def _check_size(self, counts: Counter[str]) -> None:
        request, size = self.request, counts.total()
        if request.lm:
            if len(counts) < _LEAST_DISTINCT:
                raise InputError(f"{request.lm} has too few {self.language} words; give a larger model, or set --lang")
            return
        least = LEAST_WORDS_TO_ADAPT if request.base else LEAST_WORDS
        if size < least or len(counts) < _LEAST_DISTINCT:
            other = "check --lang" if request.base else f"adapt a model with --base {self.language}"
            raise InputError(
                f"the corpus is too small: it has {size:,} {self.language} words ({len(counts):,} distinct), and "
                f"training needs {least:,} ({_LEAST_DISTINCT} distinct); add text, or {other}"
            )
        self.progress.say(f"read {size:,} words")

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
        weighted = [(*pair, math.sqrt(count)) for pair, count in Counter(pairs or selection.typos.items()).items()]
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
            parent_forms=parent.form_kinds(),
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
