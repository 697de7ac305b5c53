"""Write the recipe for a user's text, and have it built: read the corpus, choose the words, say what to mix.

A model of a shipped language has a parent: the base it adapts, or else the shipped model. The parent supplies what a
corpus cannot: the decoder's weights, the OCR rules, which words sound alike, and the context model. Only a base also
lends its words and its n-grams. Any other language, and one with a dictionary, is learned afresh (`afresh.py`).
"""

import copy
from dataclasses import replace

from spellchan.channel.costs import unpack_rules
from spellchan.errors import OptionError
from spellchan.lm.importing import read_language_model
from spellchan.lm.table import NgramTable
from spellchan.model.folder import locate
from spellchan.model.model import LETTER_MODEL, open_model
from spellchan.text.conversion import Conversion
from spellchan.text.tokens import Tokenizer
from spellchan.training.adapt.parent import Parent
from spellchan.training.adapt.segmentation import Segmenter
from spellchan.training.adapt.vocabulary import Selection, mix_words, select_words
from spellchan.training.assembly import ModelParts
from spellchan.training.corpus.corpus import PLACEHOLDERS, Corpus, Usage
from spellchan.training.corpus.files import Pair, read_pairs
from spellchan.training.lexicon.word import Word
from spellchan.training.lm import word_model
from spellchan.training.lm.word_model import Counted, Mixture, Ngrams
from spellchan.training.options import (
    GIVEN_TRUST,
    Progress,
    Request,
    check_request,
    check_size,
    corpus_passages,
    least_uses,
    weighted,
)
from spellchan.training.recipe import Recipe, Typos
from spellchan.training.trainer import build

_MOST_WEIGHT = 0.7
_HALF_WEIGHT_WORDS = 50_000
_MINED_TRUST = 3000  # mined pairs are partly wrong


def train_from_parent(request: Request, progress: Progress) -> None:
    _Training(request, progress).run()


class _Training:
    def __init__(self, request: Request, progress: Progress) -> None:
        self.request, self.progress = request, progress
        parent = locate(request.base or request.lang or "en")
        self.parent = Parent(open_model(parent, is_mapped=parent != request.out.resolve()))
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
        min_count = least_uses(request, usage.counts)
        if imported:
            usage.counts |= word_model.implied_counts(imported, self.tokenizer, min_count)
        check_size(request, self.language, usage.counts, self.progress)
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
        check_request(request)

    def _read(self) -> Corpus:
        cutter = Segmenter(self.settings, self.parent.words) if self.is_unspaced else self.tokenizer
        convert = Conversion(self.settings.get("conversions", {}))
        return Corpus(cutter, map(convert, corpus_passages(self.request, self.language, self.progress)))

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
        inherited = unpack_rules(self.parent.model.channel_tables["keyboard"])
        return Typos(
            weighted(pairs or selection.typos.items()),
            inherited=inherited,
            trust=GIVEN_TRUST if pairs else _MINED_TRUST,
        )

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
