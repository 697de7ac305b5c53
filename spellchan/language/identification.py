"""Language identification: of a text, of each of its paragraphs, and whether a text is in the expected language.

`identify` asks py3langid, a naive Bayes classifier over byte n-grams that knows some 140 languages, and favours the
*served* ones, for which there is a spelling model. A few misspelled words could be in any language, and leaving them
unchecked helps nobody. But a language that only resembles a served one, as Ukrainian does Russian, must not be
corrected into it.

The classifier takes seconds to load. So `looks_foreign`, which runs whenever the user names a language, only counts the
words that its lexicon knows.
"""

import threading
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from typing import Any

from spellchan.language.common_words import common_words
from spellchan.text.accents import composed
from spellchan.text.code import code_spans
from spellchan.text.patterns import pattern
from spellchan.text.splicing import blanked

LanguageSpan = tuple[int, int, str]  # start, end, language code
Knows = Callable[[str], bool]  # whether a language's lexicon has a word

# For `identify`.
_SAMPLE_CHARACTERS = 3000
_SERVED_PRIOR = 2  # how many times likelier a served language is a priori
_MIN_UNSERVED_PROBABILITY = 0.25
_ALIASES = {"wuu": "zh", "yue": "zh"}  # a sentence or two cannot be told from Mandarin, and uses the same words

# For `paragraph_languages`.
_PARAGRAPH = pattern(r"\S(?:[^\r\n]++|(?:\r\n?+|\n)(?![^\S\r\n]*+[\r\n]))*+")
_MIN_BYTES, _MIN_BYTES_IF_SERVED = 40, 18  # of a paragraph's words, for the classifier to be believed
_MIN_PROBABILITY = 0.9  # for a paragraph to differ from the rest of its text
_SAMPLE_PARAGRAPHS = 30

# For `looks_foreign`.
_WORD = pattern(r"[\u3400-\u9fff]|(?:[^\W\d_\u3400-\u9fff]|[\u0300-\u036f\u0900-\u0963\u0980-\u0dff]){3,}")
_ASCII_WORD = pattern("[A-Za-z]{3,}")  # far quicker to compile
_EXCERPTS, _EXCERPT_CHARACTERS = 8, 150
# Shares of known words. Between the two the share does not decide, as a large lexicon knows many foreign words too.
_MIN_KNOWN_SHARE, NATIVE_SHARE = 0.5, 0.85
_MAX_FOREIGN_SHARE = 0.15  # of the common words of any one other language
_PSEUDO_COUNT = 1.5  # of known words, since a short text may have nothing but names and typos

_loading = threading.Lock()


def identify(text: str, served: Sequence[str]) -> tuple[str, float]:
    """The code of the text's language, and its probability. With no evidence, it is the first of `served`."""
    with _loading:
        classifier = _classifier()
    probabilities: dict[str, float] = {}
    for code, probability in classifier.rank(text[:_SAMPLE_CHARACTERS]):
        code = _ALIASES.get(code, code)
        probabilities[code] = max(probabilities.get(code, 0), probability)

    def likeliest(codes: Collection[str]) -> tuple[str, float]:
        return max(((code, probabilities.get(code, 0)) for code in codes), key=lambda pair: pair[1])

    best, other = likeliest(served), likeliest(probabilities.keys() - {*served, "zxx"})
    return other if other[1] > max(_MIN_UNSERVED_PROBABILITY, _SERVED_PRIOR * best[1]) else best


def paragraph_languages(
    text: str, ignored: Iterable[tuple[int, int]], served: Sequence[str], lexicon: Callable[[str], Knows]
) -> list[LanguageSpan]:
    """The language of each paragraph that has words outside its code and the `ignored` spans.

    A paragraph that is too short to identify, or uncertain, gets the language of the text as a whole.
    `lexicon` gives the lexicon of a served language, and is called only if the whole text is that short.
    """
    prose, words_in = blanked(text, [*ignored, *code_spans(text)], "\0"), _word_finder()
    paragraphs = [(*found.span(), " ".join(words_in(composed(found[0])))) for found in _PARAGRAPH.finditer(prose)]
    paragraphs = [paragraph for paragraph in paragraphs if paragraph[2]]
    sample = paragraphs[:: len(paragraphs) // _SAMPLE_PARAGRAPHS + 1]
    sampled_words = " ".join(words[: _SAMPLE_CHARACTERS // len(sample)] for _, _, words in sample)
    overall = _overall_language(sampled_words, served, lexicon)
    spans = []
    for start, end, words in paragraphs:
        size = len(words.encode(errors="replace")) if len(paragraphs) > 1 else 0
        code, probability = identify(words, served) if size >= _MIN_BYTES_IF_SERVED else (overall, 1)
        is_reliable = probability >= _MIN_PROBABILITY and (size >= _MIN_BYTES or code in served)
        spans.append((start, end, code if is_reliable else overall))
    return spans


def looks_foreign(prose: str, language: str, knows: Knows) -> bool:
    """Whether too few of the words are in the lexicon of `language`, or too many are common in another language."""
    step = max(len(prose) // _EXCERPTS, _EXCERPT_CHARACTERS)
    excerpts = (prose[start : start + _EXCERPT_CHARACTERS] for start in range(0, len(prose), step))
    # An excerpt may cut its first and last words.
    words = _words(prose) if step == _EXCERPT_CHARACTERS else [word for one in excerpts for word in _words(one)[1:-1]]
    is_in_alphabet = any(all(map(knows, word)) for word in words[:5])
    known = sum(map(knows, words)) + _PSEUDO_COUNT * is_in_alphabet
    if known >= NATIVE_SHARE * len(words):
        return False
    others = (common for code, common in common_words().items() if code != language)
    foreign = max(sum(word.lower() in common for word in words) for common in others)
    return known < _MIN_KNOWN_SHARE * len(words) or foreign > max(_MAX_FOREIGN_SHARE * len(words), 2)


def _overall_language(words: str, served: Sequence[str], lexicon: Callable[[str], Knows]) -> str:
    """For a few words on which the classifier is unsure, the language whose lexicon knows most of them.

    If the classifier's guess is not served, a lexicon overrules it only by knowing at least half of the words.
    """
    code, probability = identify(words, served) if words else (served[0], 1)
    if probability >= _MIN_PROBABILITY or len(words.encode(errors="replace")) >= _MIN_BYTES:
        return code
    known = {other: sum(map(lexicon(other), words.split())) for other in served}
    best = max(known, key=lambda other: (known[other], other == code and probability > 0.5))
    return best if code in known or 2 * known[best] > words.count(" ") else code


def _words(text: str) -> list[str]:
    return (_ASCII_WORD if text.isascii() else _WORD).findall(text)


@cache
def _word_finder() -> Callable[[str], list[str]]:
    import regex

    return regex.compile(r"[\p{L}\p{M}]+").findall


@cache
def _classifier() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    return LanguageIdentifier.from_model_file(MODEL_FILE, norm_probs=True)
