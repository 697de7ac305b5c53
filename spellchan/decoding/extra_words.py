"""A model's vocabulary, with words that a user or a collection adds to it."""

from collections.abc import Iterable, Mapping

from spellchan.decoding.vocabulary import Vocabulary
from spellchan.lexicon.blocklist import Blocklist
from spellchan.lexicon.lexicon import Flag, Lexicon
from spellchan.lexicon.offensive import offensive_patterns
from spellchan.lexicon.packing import EntryFields, lexicon_tables
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.model.model import Model
from spellchan.text.tokens import Tokenizer

USER_WORD_PRIOR = -4.5  # log10 frequency: a user who lists a word expects it to occur


def model_vocabulary(model: Model) -> Vocabulary:
    return model.shared("vocabulary", lambda: vocabulary_with(model, {}))


def vocabulary_with(model: Model, entries: Mapping[str, EntryFields], base: Vocabulary | None = None) -> Vocabulary:
    """The model's words and `entries`. The extra words of `base` are shared, not indexed again."""
    entries = {word: entry for word, entry in entries.items() if 0 < len(word) <= MAX_LENGTH and word.isprintable()}
    extras: tuple[Lexicon, ...] = (Lexicon(lexicon_tables(entries, model.sound_key)),) if entries else ()
    extras += base.extras if base else ()
    blocklist = model.shared(
        "blocklist", lambda: Blocklist(offensive_patterns(model.settings["language"]), model.lexicon)
    )
    return Vocabulary(model.lexicon, extras, model.word_model, model.letter_model, blocklist, model.settings)


def boosted_entry(model: Model, word: str, prior: float, capital: float, flags: int) -> EntryFields:
    """The word's entry, with its log10 frequency raised to at least `prior`."""
    usual = model_vocabulary(model).entry(word)
    gain = max(prior - usual["prior"], 0)
    gain = min(gain, -usual["share"]) if usual["token"] == 0 else gain  # at most all the probability of <unk>
    return EntryFields(usual["token"], usual["prior"] + gain, usual["share"] + gain, usual["vector"], capital, flags)


def user_entries(model: Model, tokenizer: Tokenizer, lines: Iterable[str]) -> dict[str, EntryFields]:
    """A user's word is never edited, and may be suggested. So may each unknown part of `Ursula K. Le Guin`."""
    entries = {}
    for line in lines:
        for start, end in tokenizer.tokenize(line).spans():
            word = tokenizer.fold(line[start:end])
            capital = 0.9 if line[start].isupper() else 0.1
            is_whole = end - start == len(line)
            if is_whole or not model_vocabulary(model).knows(word):
                entries[word] = boosted_entry(model, word, USER_WORD_PRIOR, capital, Flag.SUGGESTED | Flag.FIXED)
    return entries
