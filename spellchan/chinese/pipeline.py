"""Assemble the pipeline for Chinese. Typed and scanned text differ only in their confusions and their weights."""

import math
from collections.abc import Iterable
from functools import partial

from spellchan.channel.costs import Channel
from spellchan.chinese.confusions import HAN, Confusions, Trait, is_han
from spellchan.chinese.judge import FEATURES, HanWeights
from spellchan.chinese.pinyin import Pronunciations
from spellchan.chinese.proposer import HanProposer, PrefixTrie
from spellchan.chinese.tokens import HanTokenizer
from spellchan.decoding.decoder import Decoder
from spellchan.decoding.extra_words import USER_WORD_PRIOR, boosted_entry, model_vocabulary
from spellchan.decoding.judge import GROUPS
from spellchan.decoding.pipeline import Components, PipelineConfig, Spellings, no_preprocessing
from spellchan.decoding.results import TracedEdit
from spellchan.errors import OptionError
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.packing import EntryFields
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.model.model import Model
from spellchan.text.tokens import Tokenizer


def assemble(config: PipelineConfig) -> Components:
    if config.keyboard:
        raise OptionError("Chinese is typed by sound, so no keyboard layout applies; leave the keyboard option out")
    model, settings, confusions = config.model, config.settings, confusions_of(config)
    tokenizer = model.shared("han tokenizer", lambda: HanTokenizer(model.settings))
    vocabulary = config.vocabulary(_user_entries(model, tokenizer, config.words))
    prefixes = model.lexicon.cached(PrefixTrie)
    signs, costs = model.settings["signs"], settings["lattice"]
    proposer = HanProposer(vocabulary, prefixes, confusions, model.word_model, signs, costs)
    resources = (pronunciations_of(model), model.channel_tables["rarities"], model.settings)
    noise = config.learned.noise if config.learned else 0
    weights = HanWeights(vocabulary, confusions, *resources, noise, **settings["judge"])
    decoder = config.decoder(tokenizer, vocabulary, proposer, weights)
    # This channel only aligns an edit for `explain`; the costs are in `confusions`.
    aligner = Channel([], substitution=1, insertion=9, deletion=9, transposition=9)
    suggest = partial(_suggest, config, decoder)
    return Components(
        tokenizer, aligner, decoder, no_preprocessing, FEATURES, _render, suggest, partial(_rules, model, confusions)
    )


def pronunciations_of(model: Model) -> Pronunciations:
    """The pinyin of a Chinese model's characters and phrases."""
    return model.shared(
        "readings", lambda: Pronunciations.unpack(model.channel_tables["readings"], model.lexicon.words)
    )


def confusions_of(config: PipelineConfig) -> Confusions:
    shipped = Confusions(config.model.channel_tables[config.channel_name])
    knows, changed = model_vocabulary(config.model).knows, dict[str, dict[str, tuple[float, int]]]()
    for meant, seen, cost in config.learned.rules if config.learned else ():
        if len(meant) == len(seen) == 1 and meant != seen and is_han(meant + seen) and knows(meant):
            row = changed.setdefault(seen, {other: (own, traits) for other, own, traits in shipped.meant_by(seen)})
            usual, traits = row.get(meant, (cost, Trait.LOOKS_ALIKE))
            row[meant] = (min(cost, usual), traits | Trait.NOTORIOUS)
    return shipped.replaced(changed) if changed else shipped


def _rules(model: Model, confusions: Confusions) -> dict[tuple[str, str], float]:
    """The table's costs are conditioned on the observed character. For sampling, its own frequency must count too."""
    rarities = model.channel_tables["rarities"]
    return {pair: cost + rarities[ord(pair[1]) - HAN.start] / 20 for pair, (cost, _) in confusions.unpack().items()}


def _render(original: str, folded: str, apostrophe: str, initial: bool, is_name: bool) -> str:
    return folded if is_han(folded) else original


def _suggest(config: PipelineConfig, decoder: Decoder, word: str, top: int) -> Spellings:
    """The word as it is, and with each edit that the judge scores when the word is a whole text."""
    if not 0 < len(word) <= MAX_LENGTH or not any(map(is_han, word)):
        return []
    trace: list[TracedEdit] = []
    decoder.decode(word, 1, trace=trace)
    odds = {word: 0.0}
    for start, end, text, group, values in trace:
        judge, was_rescored = config.settings["judge"], values[FEATURES.index("earlier")] != 0
        weights = (judge["sentence"] if was_rescored else judge)[GROUPS[group]]
        spelling = word[:start] + text + word[end:]
        odds[spelling] = sum(weights.get(name, 0) * value for name, value in zip(FEATURES, values, strict=True))
    # The query is meant as one word, so a spelling that is one gets a bonus.
    bonus, knows = config.settings["suggest"]["known_lead"], decoder.vocabulary.knows
    odds = {text: value + bonus * knows(text) for text, value in odds.items()}
    if knows(word):
        odds[word] = max(odds.values()) + 0.3
    total = sum(map(math.exp, odds.values()))
    return [(text, math.exp(odds[text]) / total) for text in sorted(odds, key=lambda text: -odds[text])[:top]]


def _user_entries(model: Model, tokenizer: Tokenizer, lines: Iterable[str]) -> dict[str, EntryFields]:
    """Each line is a word, and so is each run of characters in a line such as `小米 SU7` or `卡尔·马克思`."""
    words = {tokenizer.fold(line) for line in lines}
    runs = {run for word in words for run in "".join(c if is_han(c) else " " for c in word).split()}
    return {word: boosted_entry(model, word, USER_WORD_PRIOR, 0, Flag.FIXED) for word in words | runs}
