"""Assemble the pipeline for OCR text from a model, and from what adaptation has learned of the collection."""

import math
from functools import cache, lru_cache, partial

from spellchan.channel.costs import Channel, unpack_rules
from spellchan.channel.learned import LearnedChannel
from spellchan.decoding.extra_words import boosted_entry, model_vocabulary, user_entries
from spellchan.decoding.pipeline import Components, PipelineConfig, plain_tokenizer
from spellchan.decoding.suggestions import word_suggester
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.packing import EntryFields
from spellchan.model.model import Model
from spellchan.scanned.case_rules import CaseRules
from spellchan.scanned.conventions import ScanConventions
from spellchan.scanned.discount import discounted_channel
from spellchan.scanned.gaps import GapRules
from spellchan.scanned.judge import FEATURES, ScanWeights
from spellchan.scanned.kept_spans import KeptSpans
from spellchan.scanned.proposer import OldSpelling, ScanProposer, ScanSpeller, Spacing, Specks
from spellchan.scanned.rendering import ScannedStyle
from spellchan.scanned.rules import ScanRules
from spellchan.scanned.search import SegmentationSearch, Trie
from spellchan.scanned.spelling_rules import SpellingRules
from spellchan.scanned.tokens import ScanTokenizer

_COLLECTION_WEIGHT = 0.3  # of a word's frequency in the collection
# A word that the n-grams know gets only this part of the rise in log frequency, since context explains much of it.
_KNOWN_WORD_GAIN = 0.6


def assemble(config: PipelineConfig) -> Components:
    model, settings, tokenizer = config.model, config.settings, plain_tokenizer(config.model)
    collection = {} if config.base else _collection_entries(config)
    vocabulary = config.vocabulary(collection | user_entries(model, tokenizer, config.words))
    channel = config.base.channel if config.base else _channel(config)
    costs = settings["lattice"] | settings["spacing"] | dict(config.learned.spacing if config.learned else ())
    tries = [lexicon.cached(Trie) for lexicon in (*vocabulary.extras, model.lexicon)]
    learned = config.learned or LearnedChannel(model.settings["language"])
    spelling_rules = SpellingRules.of(model.settings, learned.spellings)
    old_spelling = OldSpelling(vocabulary, tries[-1], spelling_rules, bool(learned.old_forms))
    undiscounted = (config.base and config.base.undiscounted) or cache(partial(_discounted_channel, config, 0))
    for_habits = undiscounted() if config.learned else None
    speller = ScanSpeller(channel, for_habits, old_spelling, tries, model.settings, costs)
    segmentation = SegmentationSearch(vocabulary, channel, tries, costs | settings["stretches"])
    letter_costs = settings["specks"] | dict(config.learned.specks if config.learned else ())
    specks = Specks(costs["stray"], costs["speck_letter"], letter_costs, model.settings)
    spacing = Spacing(vocabulary, tries[-1], segmentation, ScanConventions.of(model.settings).possessive, costs)
    proposer = ScanProposer(speller, spacing, specks, costs["name"], model.settings)
    decoder = config.decoder(scan_tokenizer(model), vocabulary, proposer, ScanWeights(**settings["judge"]))
    kept_spans = KeptSpans(model, config.all_words)
    gaps = GapRules(vocabulary, costs["line_break"], model.settings)
    return Components(
        tokenizer,
        channel,
        decoder,
        ScanRules(kept_spans, gaps, CaseRules(vocabulary, model.settings)).preprocess,
        FEATURES,
        ScannedStyle(model.settings).render,
        word_suggester(config, vocabulary, speller.suggest),
        partial(_rules, config),
        undiscounted,
        kept_spans.unreadable,
        config.all_words,
    )


@lru_cache(maxsize=1)
def assemble_once(config: PipelineConfig) -> Components:
    """For adaptation, in which a process gets many tasks with the same configuration."""
    return assemble(config)


def scan_tokenizer(model: Model) -> ScanTokenizer:
    return model.shared("scan tokenizer", lambda: ScanTokenizer(model.settings))


def base_rules(model: Model) -> dict[tuple[str, str], float]:
    added = {(printed, read): cost for printed, read, cost in model.settings.get("scan_rules", ())}
    return model.shared("ocr rules", lambda: unpack_rules(model.channel_tables["ocr"]) | added)


def _rules(config: PipelineConfig) -> dict[tuple[str, str], float]:
    if config.learned:
        return {(meant, seen): cost for meant, seen, cost in config.learned.rules}
    return base_rules(config.model)


def _channel(config: PipelineConfig) -> Channel:
    make = partial(_discounted_channel, config, config.settings["lattice"]["burst"])
    return make() if config.learned else config.model.shared("ocr", make)


def _discounted_channel(config: PipelineConfig, discount: float) -> Channel:
    noise = max(config.learned.noise, 0) if config.learned else 0
    plain_edits = {edit: cost - noise for edit, cost in config.settings["plain_edits"].items()}
    return discounted_channel(_rules(config), plain_edits, discount)


def _collection_entries(config: PipelineConfig) -> dict[str, EntryFields]:
    entries = {}
    for word, frequency, capital in config.learned.words if config.learned else ():
        prior, usual = frequency + math.log10(_COLLECTION_WEIGHT), model_vocabulary(config.model).entry(word)
        if usual["token"]:
            prior = usual["prior"] + _KNOWN_WORD_GAIN * (prior - usual["prior"])
        entries[word] = boosted_entry(config.model, word, prior, capital, Flag.SUGGESTED)
    for word, modern in config.learned.old_forms if config.learned else ():
        usual = model_vocabulary(config.model).entry(modern)
        entries[word] = EntryFields(
            usual["token"], usual["prior"], usual["share"], usual["vector"], usual["capital"] / 256, Flag.SUGGESTED
        )
    return entries
