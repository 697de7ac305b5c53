"""Train a model that has a parent: the `--base` that it adapts, or else the shipped model of its language.

The parent supplies what a corpus cannot: the settings and the judge's weights, the OCR rules, the relations between
words, and the context model. The corpus supplies words and n-grams. With `--base`, these are interpolated with the
parent's own:

    P(w | h) = weight · P_corpus(w | h) + (1 - weight) · P_base(w | h)
"""

import copy
from dataclasses import replace
from pathlib import Path

from spellchan.channel.costs import unpack_rules
from spellchan.errors import OptionError
from spellchan.lm.importing import read_language_model
from spellchan.lm.table import NgramTable
from spellchan.model.folder import locate
from spellchan.model.model import LETTER_MODEL, SENTENCE_MODEL, open_model
from spellchan.text.conversion import Conversion
from spellchan.text.tokens import Tokenizer
from spellchan.training.adapt.parent import ParentModel
from spellchan.training.adapt.segmentation import Segmenter
from spellchan.training.adapt.vocabulary import SelectedWords, mix_words, select_words
from spellchan.training.assembly import ModelParts
from spellchan.training.corpus.corpus import PLACEHOLDERS, Corpus, WordCounts
from spellchan.training.corpus.files import Pair, read_pairs
from spellchan.training.corpus.holdout import Holdout
from spellchan.training.inputs import (
    GIVEN_PRIOR_STRENGTH,
    check_options,
    check_size,
    corpus_passages,
    min_word_count,
    weighted,
)
from spellchan.training.lexicon.word import Word
from spellchan.training.lm import word_model
from spellchan.training.lm.word_model import CorpusNgrams, Mixture, NgramSource
from spellchan.training.options import TrainingOptions, TrainingProgress
from spellchan.training.recipe import Recipe, TypoPairs
from spellchan.training.trainer import build

_MAX_WEIGHT = 0.7  # the default weight approaches this as the corpus grows
_HALF_WEIGHT_WORDS = 50_000  # the size at which it is half of that
_MINED_PRIOR_STRENGTH = 3000  # mined pairs are partly wrong, so it takes more of them to outweigh the parent's rules


def train_from_parent(options: TrainingOptions, progress: TrainingProgress, folder: Path | None = None) -> None:
    _Training(options, progress).run(folder or options.out)


class _Training:
    def __init__(self, options: TrainingOptions, progress: TrainingProgress) -> None:
        self.options, self.progress = options, progress
        parent = locate(options.base or options.lang or "en")
        self.parent = ParentModel(open_model(parent, is_mapped=parent != options.out.resolve()))
        self.settings = copy.deepcopy(self.parent.model.settings)
        self.settings |= {"keyboard": options.keyboard} if options.keyboard else {}
        self.language: str = self.settings["language"]
        self.tokenizer = Tokenizer(self.settings)
        # Without spaces, only a lexicon tells where the words are, so the parent's is kept as it is.
        self.is_unspaced = self.settings.get("word_joint") == ""
        self._check_options()

    def run(self, folder: Path) -> None:
        options, say = self.options, self.progress.say
        pairs = read_pairs(options.pairs, self.tokenizer, self.language, options.encoding) if options.pairs else []
        imported = word_model.folded(read_language_model(options.lm), self.tokenizer) if options.lm else None
        corpus = self._read()
        word_counts = WordCounts(corpus.counts(), corpus.counts(mid_sentence=True), corpus.capitals)
        min_count = min_word_count(options, word_counts.counts)
        if imported:
            word_counts.counts |= word_model.implied_counts(imported, self.tokenizer, min_count)
        check_size(options, self.language, word_counts.counts, self.progress)
        size = word_counts.counts.total()
        weight = options.weight or _MAX_WEIGHT * max(size / (size + _HALF_WEIGHT_WORDS), 0.05)
        say(f"choosing the vocabulary among {len(word_counts.counts):,} distinct strings")
        selection = select_words(word_counts, self.parent, min_count, pairs)
        del word_counts
        words = self._words(selection, weight)
        say(f"building the language model of {len(selection.words):,} words, with {len(selection.typos):,} typos out")
        ngrams = self._ngrams(imported or corpus, selection, words, weight)
        typos = self._typos(selection, pairs)
        build(Recipe(self._parts(words, selection, pairs, typos is not None), ngrams, typos), folder, say)

    def _check_options(self) -> None:
        options = self.options
        if options.base and options.lang and options.lang != self.language:
            raise OptionError(f"{options.base} is a model for {self.language}, not {options.lang}; leave out --lang")
        if options.pairs and self.is_unspaced:
            raise OptionError(f"the {self.language} channel comes from the sounds of characters; leave out --pairs")
        check_options(options)

    def _read(self) -> Corpus:
        tokenizer = Segmenter(self.settings, self.parent.words) if self.is_unspaced else self.tokenizer
        convert = Conversion(self.settings.get("conversions", {}))
        passages = map(convert, corpus_passages(self.options, self.language, self.progress))
        return Corpus(tokenizer, Holdout().training_part(passages) if self.options.sentence_model else passages)

    def _words(self, selection: SelectedWords, weight: float) -> dict[str, Word]:
        known = self.parent.words
        if self.is_unspaced:
            own = {
                text: word._replace(flags=known[text].flags) for text, word in selection.words.items() if text in known
            }
            return mix_words(known, own, weight)
        return mix_words(known, selection.words, weight) if self.options.base else selection.words

    def _ngrams(
        self, source: NgramTable | Corpus, selection: SelectedWords, words: dict[str, Word], weight: float
    ) -> Mixture:
        options = self.options
        tokens = {text: word.token for text, word in selection.words.items() if text in words}
        tokens |= {sign: sign for sign in self.settings.get("signs", "")}
        own: NgramSource
        if isinstance(source, Corpus):
            own = CorpusNgrams(source, tokens, options.order, consume=True)
        else:
            own = word_model.renamed(source, tokens | {name: name for name in PLACEHOLDERS})
        own = Mixture([(own, 1)], options.max_ngrams)
        if not isinstance(source, Corpus) or (self.is_unspaced and not options.base):
            own = word_model.with_floor(own, words if self.is_unspaced else selection.words)
        if not options.base:
            return Mixture([(own, 1)], options.max_ngrams)
        self.progress.say(f"mixing with {options.base}, the corpus weighing {weight:.2f}")
        return Mixture([(self.parent.word_model(), 1 - weight), (own, weight)], options.max_ngrams)

    def _typos(self, selection: SelectedWords, pairs: list[Pair]) -> TypoPairs | None:
        """Without given pairs, a base's channel is kept as it is."""
        if self.is_unspaced or (self.options.base and not pairs):
            return None
        inherited = unpack_rules(self.parent.model.channel_tables["keyboard"])
        return TypoPairs(
            weighted(pairs or selection.typos.items()),
            inherited=inherited,
            prior_strength=GIVEN_PRIOR_STRENGTH if pairs else _MINED_PRIOR_STRENGTH,
        )

    def _parts(
        self, words: dict[str, Word], selection: SelectedWords, pairs: list[Pair], learns_rules: bool
    ) -> ModelParts:
        parent, model = self.parent, self.parent.model
        parts = ModelParts(
            self.settings,
            words,
            context_model=parent.context_model(),
            sentence_model=model.folder / SENTENCE_MODEL if model.sentence_model else None,
            notice=parent.notice(),
            channel_tables=model.channel_tables,
            parent=model.lexicon,
            form_entries=parent.form_entries(),
            letter_model=model.folder / LETTER_MODEL,
        )
        if self.is_unspaced:
            return parts
        # A word of the parent that the corpus lacks is not suggested, but neither is it taken for a typo.
        absent = {text: word.frequency for text, word in parent.words.items() if text not in words}
        return replace(
            parts,
            rules={} if learns_rules else {"keyboard": unpack_rules(model.channel_tables["keyboard"])},
            channel_tables={name: table for name, table in model.channel_tables.items() if name != "keyboard"},
            word_relations=parent.word_relations(keep_apart=bool(self.options.base)),
            attested=selection.attested | absent,
            misspellings={written: meant for written, meant in pairs if written not in words},
        )
