"""Put a model's parts together for OCR text, with what has been learned of the collection."""

import math
import re
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from spellchan.channel.costs import Channel, pack_rules, unpack_rules
from spellchan.decoding.decoder import Decoder
from spellchan.decoding.extra_words import promoted, stock_vocabulary, user_entries
from spellchan.decoding.features import FEATURES
from spellchan.decoding.judge import Weights
from spellchan.decoding.parts import Brief, Parts, Span, plain_tokenizer, word_suggester
from spellchan.decoding.usage import Usage
from spellchan.lexicon.layout import Entry
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.trie import Trie
from spellchan.scanned.proposer import ScanProposer
from spellchan.scanned.rendering import ScannedStyle
from spellchan.scanned.tokens import ScanTokenizer

if TYPE_CHECKING:
    from spellchan.decoding.parts import Findings

_TAG = re.compile(r"</?[A-Za-z][A-Za-z\d]{0,11}(?: [^<>=]{1,40}=[^<>]{1,500})? ?/?>|\{\\[^{}]{1,200}\}|&#?\w{2,8};")

# A word's frequency in the collection counts for this much beside the model's. Context already explains much of
# why a known word is frequent here, so its score is raised by less.
_COLLECTION_SHARE = 0.5
_KNOWN_WORD_GAIN = 0.6


def assemble(brief: Brief) -> Parts:
    model, settings, tokenizer = brief.model, brief.settings, plain_tokenizer(brief.model)
    collection = {} if brief.beneath else _collection_entries(brief)
    vocabulary = brief.vocabulary(collection | user_entries(model, tokenizer, brief.words))
    channel = brief.beneath.channel if brief.beneath else _channel(brief)
    costs = settings["lattice"] | settings["spacing"] | dict(brief.learned.spacing if brief.learned else ())
    trie = model.lexicon.built(Trie)
    proposer = ScanProposer(vocabulary, channel, trie, costs, model.settings.get("labels", ()))
    scan_tokenizer = model.shared("scan tokenizer", lambda: ScanTokenizer(model.settings))
    decoder = brief.decoder(scan_tokenizer, vocabulary, proposer, Weights(**settings["judge"]))
    return Parts(
        tokenizer,
        channel,
        decoder,
        partial(_find_outside_tags, decoder),
        FEATURES,
        ScannedStyle(model.settings).render,
        word_suggester(brief, vocabulary, proposer.suggest),
        partial(_rules, brief),
    )


def _find_outside_tags(
    decoder: Decoder,
    text: str,
    min_confidence: float,
    protect: Iterable[Span],
    word_confidences: Iterable[tuple[int, int, float]],
    usage: Usage | None,
) -> "Findings":
    """Subtitles and exports carry tags and entities, whose letters would pass for misread words."""
    tags = [found.span() for found in _TAG.finditer(text)]
    return decoder.decode(text, min_confidence, [*protect, *tags], word_confidences, usage)


def _rules(brief: Brief) -> dict[tuple[str, str], float]:
    if brief.learned:
        return {(meant, seen): cost for meant, seen, cost in brief.learned.rules}
    return unpack_rules(brief.model.channel_tables["ocr"])


def _channel(brief: Brief) -> Channel:
    model, plain_edits = brief.model, brief.settings["plain_edits"]
    if brief.learned:
        costs = {edit: max(cost - brief.learned.noise, 1) for edit, cost in plain_edits.items()}
        return Channel([pack_rules(_rules(brief))], **costs)
    return model.shared("ocr", lambda: Channel([model.channel_tables["ocr"]], **plain_edits))


def _collection_entries(brief: Brief) -> dict[str, Entry]:
    entries = {}
    for word, frequency, capital in brief.learned.words if brief.learned else ():
        prior, usual = frequency + math.log10(_COLLECTION_SHARE), stock_vocabulary(brief.model).entry(word)
        if usual["token"]:
            prior = usual["prior"] + _KNOWN_WORD_GAIN * (prior - usual["prior"])
        entries[word] = promoted(brief.model, word, prior, capital, Flag.SUGGESTED)
    return entries
