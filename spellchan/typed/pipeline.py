"""Assemble the pipeline for typed text. Its channel has the rules learned from typos, and those for adjacent keys."""

from functools import cache, partial
from typing import TYPE_CHECKING

from spellchan.channel.costs import Channel, unpack_rules
from spellchan.channel.keyboards import slip_rules
from spellchan.decoding.extra_words import user_entries
from spellchan.decoding.judge import FEATURES, Weights
from spellchan.decoding.pipeline import Components, PipelineConfig, plain_tokenizer
from spellchan.decoding.suggestions import word_suggester
from spellchan.orthography.elisions import Elisions
from spellchan.typed.extra_neighbours import extra_neighbours
from spellchan.typed.preprocessing import TypedPreprocessor
from spellchan.typed.proposer import CandidateSearch, RealWords, TypedProposer
from spellchan.typed.rendering import TypedStyle

if TYPE_CHECKING:
    from spellchan.typed.queries import QueryRescorer


def assemble(config: PipelineConfig) -> Components:
    model, settings, tokenizer = config.model, config.settings, plain_tokenizer(config.model)
    keyboard, learned_rules = config.keyboard or model.settings["keyboard"], model.channel_tables["keyboard"]

    def adjacent_key_rules() -> bytes:
        return slip_rules(keyboard, settings["slips"])

    channel = model.shared(
        ("keyboard", keyboard), lambda: Channel([learned_rules, adjacent_key_rules()], **settings["plain_edits"])
    )
    vocabulary = config.vocabulary(user_entries(model, tokenizer, config.words))
    elisions = Elisions(vocabulary, model.settings)
    search = CandidateSearch(vocabulary, channel, model.sound_key, settings["speller"], elisions)
    has_stored_costs = keyboard == model.settings["keyboard"]
    costs = settings["lattice"]
    find_extra = partial(extra_neighbours, model.lexicon, channel, costs) if "further_prior" in costs else None
    with_endings = "endings" in config.also and "ending" in settings["judge"]
    real_words = RealWords(model.lexicon, model.word_model, channel, costs, has_stored_costs, find_extra, with_endings)
    proposer = TypedProposer(search, real_words, costs, model.settings)
    decoder = config.decoder(tokenizer, vocabulary, proposer, Weights(**settings["judge"]))

    @cache
    def rescorer() -> "QueryRescorer":
        from spellchan.typed.queries import QueryRescorer

        return QueryRescorer(decoder, channel, model.word_model, costs)

    return Components(
        tokenizer,
        channel,
        decoder,
        TypedPreprocessor(decoder, model.settings),
        FEATURES,
        TypedStyle(model, config.words, config.base.render if config.base else None).render,
        word_suggester(config, vocabulary, proposer.suggest),
        lambda: unpack_rules(adjacent_key_rules()) | unpack_rules(learned_rules),
        rescore_query=lambda *arguments: rescorer().rescore(*arguments),
    )
