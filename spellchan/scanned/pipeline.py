"""Assemble the pipeline for OCR text from a model, and from what adaptation has learned of the collection."""

import math
import re
from collections.abc import Iterable
from functools import cache, lru_cache, partial

from spellchan.channel.costs import Channel, pack_rules, unpack_rules
from spellchan.decoding.extra_words import boosted_entry, model_vocabulary, user_entries
from spellchan.decoding.pipeline import Components, Confidences, DecoderInput, PipelineConfig, Span, plain_tokenizer
from spellchan.decoding.results import DecoderOutput
from spellchan.decoding.suggestions import word_suggester
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.packing import EntryFields
from spellchan.model.model import Model
from spellchan.scanned.gaps import GapRules
from spellchan.scanned.judge import FEATURES, ScanWeights
from spellchan.scanned.proposer import ScanProposer, ScanSpeller, Spacing, Specks
from spellchan.scanned.rendering import ScannedStyle
from spellchan.scanned.search import SegmentationSearch, Trie
from spellchan.scanned.tokens import ScanTokenizer

_TAG = re.compile(r"</?[A-Za-z][A-Za-z\d]{0,11}(?: [^<>=]{1,40}=[^<>]{1,500})? ?/?>|\{\\[^{}]{1,200}\}|&#?\w{2,8};")

_COLLECTION_WEIGHT = 0.3  # of a word's frequency in the collection
# A word that the n-grams know gets only this part of the rise in log frequency, since context explains much of it.
_KNOWN_WORD_GAIN = 0.6
_MIN_DISCOUNTED_COST = 0.4


def assemble(config: PipelineConfig) -> Components:
    model, settings, tokenizer = config.model, config.settings, plain_tokenizer(config.model)
    collection = {} if config.base else _collection_entries(config)
    vocabulary = config.vocabulary(collection | user_entries(model, tokenizer, config.words))
    channel = config.base.channel if config.base else _channel(config)
    costs = settings["lattice"] | settings["spacing"] | dict(config.learned.spacing if config.learned else ())
    tries = [lexicon.cached(Trie) for lexicon in (*vocabulary.extras, model.lexicon)]
    speller = ScanSpeller(vocabulary, channel, tries, model.settings, costs)
    segmentation = SegmentationSearch(vocabulary, channel, tries, costs | settings["stretches"])
    letter_costs = settings["specks"] | dict(config.learned.specks if config.learned else ())
    specks = Specks(costs["stray"], costs["speck_letter"], letter_costs)
    spacing = Spacing(vocabulary, tries[-1], segmentation, costs)
    proposer = ScanProposer(speller, spacing, specks, costs["name"], model.settings)
    decoder = config.decoder(scan_tokenizer(model), vocabulary, proposer, ScanWeights(**settings["judge"]))
    return Components(
        tokenizer,
        channel,
        decoder,
        partial(_preprocess, GapRules(vocabulary, costs["line_break"], model.settings)),
        FEATURES,
        ScannedStyle(model.settings).render,
        word_suggester(config, vocabulary, speller.suggest),
        partial(_rules, config),
        cache(partial(_discounted_channel, config, 0)),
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


def _preprocess(
    gaps: GapRules, text: str, min_confidence: float, protect: Iterable[Span], confidences: Confidences
) -> DecoderInput:
    """Protect the tags and entities of subtitles and exports, whose letters would be taken for misread words."""
    kept = [*protect, *(found.span() for found in _TAG.finditer(text))]

    def postprocess(output: DecoderOutput) -> DecoderOutput:
        return DecoderOutput(gaps.corrected(text, output.edits, kept, min_confidence), output.unknown)

    return DecoderInput(text, kept, confidences, postprocess)


def _rules(config: PipelineConfig) -> dict[tuple[str, str], float]:
    if config.learned:
        return {(meant, seen): cost for meant, seen, cost in config.learned.rules}
    return base_rules(config.model)


def _channel(config: PipelineConfig) -> Channel:
    """OCR errors cluster. So every edit is discounted by `burst`, and the searches add that back once per word."""
    make = partial(_discounted_channel, config, config.settings["lattice"]["burst"])
    return make() if config.learned else config.model.shared("ocr", make)


def _discounted_channel(config: PipelineConfig, discount: float) -> Channel:
    noise = config.learned.noise if config.learned else 0
    rules = {rule: max(cost - discount, min(cost, _MIN_DISCOUNTED_COST)) for rule, cost in _rules(config).items()}
    plain_edits = {edit: max(cost - discount - noise, 1) for edit, cost in config.settings["plain_edits"].items()}
    return Channel([pack_rules(rules)], **plain_edits)


def _collection_entries(config: PipelineConfig) -> dict[str, EntryFields]:
    entries = {}
    for word, frequency, capital in config.learned.words if config.learned else ():
        prior, usual = frequency + math.log10(_COLLECTION_WEIGHT), model_vocabulary(config.model).entry(word)
        if usual["token"]:
            prior = usual["prior"] + _KNOWN_WORD_GAIN * (prior - usual["prior"])
        entries[word] = boosted_entry(config.model, word, prior, capital, Flag.SUGGESTED)
    return entries
