"""Put a model's parts together for typed text: learned rules, key geometry, the speller and real-word neighbours."""

from functools import partial

from spellchan.channel.costs import Channel, unpack_rules
from spellchan.channel.keyboards import slip_rules
from spellchan.decoding.extra_words import user_entries
from spellchan.decoding.features import FEATURES
from spellchan.decoding.judge import Weights
from spellchan.decoding.pipeline import Components, PipelineConfig, plain_tokenizer, word_suggester
from spellchan.orthography.elisions import Elisions
from spellchan.typed.further_words import further_words
from spellchan.typed.keystrokes import Keystrokes
from spellchan.typed.proposer import TypedProposer
from spellchan.typed.real_words import RealWords
from spellchan.typed.rendering import TypedStyle
from spellchan.typed.slips import Slips
from spellchan.typed.speller import Speller


def assemble(config: PipelineConfig) -> Components:
    model, settings, tokenizer = config.model, config.settings, plain_tokenizer(config.model)
    keyboard, learned_rules = config.keyboard or model.settings["keyboard"], model.channel_tables["keyboard"]

    def key_slips() -> bytes:
        return slip_rules(keyboard, settings["slips"])

    channel = model.shared(
        ("keyboard", keyboard), lambda: Channel([learned_rules, key_slips()], **settings["plain_edits"])
    )
    vocabulary = config.vocabulary(user_entries(model, tokenizer, config.words))
    speller = Speller(vocabulary, channel, model.sound_key, settings["speller"], Elisions(vocabulary, model.settings))
    has_stored_costs = keyboard == model.settings["keyboard"]
    costs = settings["lattice"]
    further = partial(further_words, model.lexicon, channel, costs) if "further_prior" in costs else None
    real_words = RealWords(model.lexicon, model.word_model, channel, costs, has_stored_costs, further)
    folders = model.settings.get("folders", ())
    proposer = TypedProposer(vocabulary, speller, real_words, Slips(vocabulary, model.settings), costs, folders)
    decoder = config.decoder(tokenizer, vocabulary, proposer, Weights(**settings["judge"]))
    return Components(
        tokenizer,
        channel,
        decoder,
        Keystrokes(decoder, model.settings),
        FEATURES,
        TypedStyle(model, config.words, config.base.render if config.base else None).render,
        word_suggester(config, vocabulary, proposer.suggest),
        lambda: unpack_rules(key_slips()) | unpack_rules(learned_rules),
    )
