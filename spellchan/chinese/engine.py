"""The engine for Chinese, typed or scanned: the two differ only in their table of confusions and their weights."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from spellchan.channel.costs import Channel
from spellchan.channel.learned import LearnedChannel
from spellchan.chinese.confusions import HAN, Confusions, Trait, is_han, pack_confusions
from spellchan.chinese.judge import FEATURES, HanWeights
from spellchan.chinese.pinyin import Readings
from spellchan.chinese.proposer import HanProposer, Prefixes
from spellchan.chinese.tokens import HanTokenizer
from spellchan.decoding.judge import Weights
from spellchan.engine import USER_WORD_PRIOR, Engine, shared
from spellchan.errors import InputError, OptionError
from spellchan.lexicon.layout import Entry
from spellchan.lexicon.lexicon import Flag
from spellchan.lexicon.words import MAX_LENGTH
from spellchan.model.model import Model
from spellchan.options import Options

_SAMPLE_CHARACTERS = 200_000
_SURE = 0.7  # an edit that adaptation may learn from
_CHEAPEST = 0.5


def readings_of(model: Model) -> Readings:
    """How a Chinese model reads characters and phrases."""
    return shared(model, "readings", lambda: Readings.unpack(model.channel_tables["readings"], model.lexicon.words))


class HanEngine(Engine):
    features = FEATURES
    tokenizer_class = HanTokenizer

    def __init__(self, model: Model, options: Options) -> None:
        if options.keyboard:
            raise OptionError("Chinese is typed by sound, so no keyboard layout applies; leave the keyboard option out")
        self.name = options.channel if isinstance(options.channel, str) else "ocr"
        super().__init__(model, options)

    @cached_property
    def confusions(self) -> Confusions:
        stock = Confusions(self.model.channel_tables[self.name])
        if not isinstance(self.options.channel, LearnedChannel):
            return stock
        table = stock.unpack()
        for meant, seen, cost in self.options.channel.rules:
            if len(meant) == len(seen) == 1 and meant != seen and is_han(meant + seen) and self._stock.knows(meant):
                usual, traits = table.get((meant, seen), (cost, Trait.LOOKS_ALIKE))
                table[meant, seen] = (min(cost, usual), traits | Trait.NOTORIOUS)
        return Confusions(pack_confusions(table))

    @cached_property
    def rules(self) -> dict[tuple[str, str], float]:
        """The table's costs hold for a character already seen; to draw one, its own frequency must count too."""
        rarities = self.model.channel_tables["rarities"]
        return {
            pair: cost + rarities[ord(pair[1]) - HAN.start] / 20 for pair, (cost, _) in self.confusions.unpack().items()
        }

    def render(self, original: str, folded: str, apostrophe: str, initial: bool, is_name: bool) -> str:
        return folded if is_han(folded) else original

    def suggest(self, word: str, top: int) -> list[tuple[str, float]]:
        """The word as it is and with each edit that the judge weighs, as if it were a whole text."""
        if not 0 < len(word) <= MAX_LENGTH or not any(map(is_han, word)):
            return []
        trace: list[tuple[int, int, str, bool, list[float]]] = []
        self.decoder.decode(word, 1, trace=trace)
        odds = {word: 0.0}
        for start, end, text, real_word, values in trace:
            weights = self.settings["judge"]["real_word" if real_word else "non_word"]
            spelling = word[:start] + text + word[end:]
            odds[spelling] = sum(weights.get(name, 0) * value for name, value in zip(FEATURES, values, strict=False))
        # Whoever asks for one word means a word, not a string of them.
        lead = self.settings["suggest"]["known_lead"]
        odds = {text: value + lead * self.vocabulary.knows(text) for text, value in odds.items()}
        if self.vocabulary.knows(word):
            odds[word] = max(odds.values()) + 0.3
        total = sum(map(math.exp, odds.values()))
        return [(text, math.exp(odds[text]) / total) for text in sorted(odds, key=lambda text: -odds[text])[:top]]

    def adapt(self, texts: Sequence[str]) -> LearnedChannel:
        """Make cheap the confusions that the stock channel is sure of in more than one context."""
        engine = HanEngine(self.model, self.options.updated(channel="ocr"))
        step = max(sum(map(len, texts)) // _SAMPLE_CHARACTERS, 1)
        passages = [text[at : at + 2000] for text in texts for at in range(0, len(text), 2000)][::step]
        swaps = {
            (options[0][0], passage[start:end], passage[max(start - 1, 0) : end + 1])
            for passage in passages
            for start, end, _, _, _, options in engine.decoder.decode(passage, _SURE)[0]
            if end == start + 1
        }
        counts = Counter(swap[:2] for swap in swaps)
        return self._learned({pair: count for pair, count in counts.items() if count > 1}, Counter("".join(passages)))

    def learn(self, pairs: Iterable[tuple[str, str]]) -> LearnedChannel:
        from rapidfuzz.distance import Levenshtein

        swaps: Counter[tuple[str, str]] = Counter()
        written: Counter[str] = Counter()
        for lines in pairs:
            noisy, gold = ("".join(filter(is_han, line)) for line in lines)
            written.update(noisy)
            edits = Levenshtein.editops(noisy, gold)
            swaps.update((gold[edit.dest_pos], noisy[edit.src_pos]) for edit in edits if edit.tag == "replace")
        if not written:
            raise InputError("there is no Chinese in the pairs to learn from; give noisy and gold lines")
        return self._learned(swaps, written)

    def _learned(self, swaps: dict[tuple[str, str], int], written: Counter[str]) -> LearnedChannel:
        rules = (
            (meant, seen, round(_CHEAPEST - math.log10(count / (written[seen] + 5)), 2))
            for (meant, seen), count in sorted(swaps.items())
        )
        return LearnedChannel(self.model.settings["language"], rules=tuple(rules))

    def _channel(self) -> Channel:
        """Only aligns an edit for `explain`; the costs are in `confusions`."""
        return Channel([], substitution=1, insertion=9, deletion=9, transposition=9)

    def _proposer(self) -> Any:
        model = self.model
        prefixes = shared(model, "prefixes", lambda: Prefixes(model.lexicon))
        signs, costs = model.settings["signs"], self.settings["lattice"]
        return HanProposer(self.vocabulary, prefixes, self.confusions, model.word_model, signs, costs)

    def _weights(self) -> Weights:
        model = self.model
        facts = (readings_of(model), model.channel_tables["rarities"], model.settings)
        return HanWeights(self.vocabulary, self.confusions, *facts, **self.settings["judge"])

    def _extra_words(self, user_words: Iterable[str]) -> dict[str, Entry]:
        """Each line is a word, and so is each run of characters in a line such as `小米 SU7` or `卡尔·马克思`."""
        words = {self.tokenizer.fold(line) for line in user_words}
        runs = {run for word in words for run in "".join(c if is_han(c) else " " for c in word).split()}
        return {word: self.promoted(word, USER_WORD_PRIOR, 0, Flag.FIXED) for word in words | runs}
