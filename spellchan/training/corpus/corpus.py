"""A tokenised corpus, held as arrays of word ids so that it is read only once, and its word counts."""

from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import numpy.typing as npt

from spellchan.text.tokens import COMMA_TOKEN, NUMBER_TOKEN, PAUSE_TOKEN, UNKNOWN_TOKEN, Tokenizer

Chunk = npt.NDArray[np.uint32]
Sentence = tuple[list[str], list[int]]  # the tokens, and the indexes of those capitalised in mid-sentence

BEGIN, END = 1, 2
PLACEHOLDERS = (UNKNOWN_TOKEN, "<s>", "</s>", NUMBER_TOKEN, COMMA_TOKEN, PAUSE_TOKEN)

_CHUNK_TOKENS = 1 << 20


@dataclass
class WordCounts:
    """How often each string occurs: in all, in mid-sentence, and capitalised in mid-sentence."""

    counts: Counter[str]
    mid_sentence: Counter[str] = field(default_factory=Counter)
    capitals: Counter[str] = field(default_factory=Counter)


class Corpus:
    """`chunks` hold whole sentences, each as BEGIN, indexes into `words`, END."""

    def __init__(self, tokenizer: Tokenizer | Callable[[str], list[Sentence]], paragraphs: Iterable[str]) -> None:
        self._split = (
            (lambda text: tokenizer.tokenize(text).sentences()) if isinstance(tokenizer, Tokenizer) else tokenizer
        )
        self.words = list(PLACEHOLDERS)
        self.chunks: list[Chunk] = []
        self.capitals: Counter[str] = Counter()  # in mid-sentence
        self.add(paragraphs)

    def add(self, paragraphs: Iterable[str]) -> None:
        numbers, tokens = {word: number for number, word in enumerate(self.words)}, array("I")
        for paragraph in paragraphs:
            for words, capitals in self._split(paragraph):
                tokens.append(BEGIN)
                tokens.extend([numbers.setdefault(word, len(numbers)) for word in words])
                tokens.append(END)
                self.capitals.update([words[at] for at in capitals])
            if len(tokens) >= _CHUNK_TOKENS:
                self.chunks.append(np.array(tokens, np.uint32))
                tokens = array("I")
        self.chunks.append(np.array(tokens, np.uint32))
        self.words = list(numbers)

    def counts(self, *, mid_sentence: bool = False) -> Counter[str]:
        """How often each word occurs, placeholders aside; with `mid_sentence`, other than first in a sentence."""
        totals = np.zeros(len(self.words), np.int64)
        for chunk in self.chunks:
            totals += np.bincount(chunk[1:][chunk[:-1] != BEGIN] if mid_sentence else chunk, minlength=len(totals))
        return Counter(dict(zip(self.words[len(PLACEHOLDERS) :], totals[len(PLACEHOLDERS) :].tolist(), strict=True)))

    def renumbered(self, number_of: Callable[[str], int], *, consume: bool = False) -> Iterator[Chunk]:
        """The chunks in another vocabulary, which also starts with PLACEHOLDERS. `consume` frees each as it goes."""
        others = map(number_of, self.words[len(PLACEHOLDERS) :])
        numbers = np.array([*range(len(PLACEHOLDERS)), *others], np.uint32)
        chunks = (self.chunks.pop() for _ in range(len(self.chunks))) if consume else self.chunks
        return (numbers[chunk] for chunk in chunks)


def without_pauses(chunk: Chunk) -> Chunk:
    return chunk[~np.isin(chunk, [PLACEHOLDERS.index(COMMA_TOKEN), PLACEHOLDERS.index(PAUSE_TOKEN)])]
