"""Count a collection's words, in bounded memory."""

from collections import Counter
from collections.abc import Iterable

from spellchan.text.tokens import Tokenizer

MAX_WORDS = 200_000  # beyond that only the more frequent half is kept; an important name will recur


class CollectionCounts:
    def __init__(self) -> None:
        self.words: Counter[str] = Counter()
        self.capitals: Counter[str] = Counter()  # in mid-sentence
        self.total = 0

    @classmethod
    def of(cls, parts: Iterable["CollectionCounts"]) -> "CollectionCounts":
        whole = cls()
        for part in parts:
            whole.add(part)
        return whole

    def count(self, tokenizer: Tokenizer, text: str, whole_words: bool = False) -> None:
        sentences = tokenizer.tokenize(text).sentences(whole_words)
        words = [word for sentence, _ in sentences for word in sentence]
        self.words.update(words)
        self.capitals.update([sentence[at] for sentence, capitals in sentences for at in capitals])
        self.total += len(words)

    def add(self, other: "CollectionCounts") -> None:
        self.words.update(other.words)
        self.capitals.update(other.capitals)
        self.total += other.total
        if len(self.words) > MAX_WORDS:
            self.words = Counter(dict(self.words.most_common(MAX_WORDS // 2)))
            self.capitals = Counter({word: count for word, count in self.capitals.items() if word in self.words})
