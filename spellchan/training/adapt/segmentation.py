"""Word segmentation for Chinese training text: Viterbi search under a unigram model of the lexicon's words."""

import math
from collections.abc import Mapping
from itertools import groupby
from typing import Any

from spellchan.chinese.tokens import HanTokenizer
from spellchan.text.tokens import PAUSE_TOKEN, UNKNOWN_TOKEN
from spellchan.training.corpus.corpus import Sentence
from spellchan.training.lexicon.word import Word

_MAX_WORD_LENGTH = 6


class Segmenter:
    def __init__(self, settings: Mapping[str, Any], words: Mapping[str, Word]) -> None:
        self._tokenizer, self._signs = HanTokenizer(settings), set(settings["signs"])
        self._log10 = {text: math.log10(word.frequency) for text, word in words.items()}

    def __call__(self, text: str) -> list[Sentence]:
        tokenized = self._tokenizer.tokenize(text)
        pauses = iter(tokenized.pause_spans())
        sentences: list[Sentence] = []
        for tokens, _ in tokenized.sentences():
            words: list[str] = []
            for is_run, group in groupby(tokens, key=self._log10.__contains__):
                if is_run:
                    words += self._viterbi("".join(group))
                    continue
                for token in group:
                    if token != PAUSE_TOKEN:
                        words.append(token if len(token) > 1 else UNKNOWN_TOKEN)
                    elif sign := self._tokenizer.fold(text[slice(*next(pauses))]):
                        words.append(sign if sign in self._signs else PAUSE_TOKEN)
            sentences.append((words, []))
        return sentences

    def _viterbi(self, run: str) -> list[str]:
        best = [(0.0, 0)]  # for each end: the score up to it, and where its last word starts
        for end in range(1, len(run) + 1):
            starts = range(max(end - _MAX_WORD_LENGTH, 0), end)
            best.append(max((best[at][0] + self._log10.get(run[at:end], -math.inf), at) for at in starts))
        words, end = [], len(run)
        while end:
            words.append(run[best[end][1] : end])
            end = best[end][1]
        return words[::-1]
