"""Which language a text is in: by what its markup says, or by how few of its words a corrector knows."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING, cast

from spellchan.corrector import Corrector
from spellchan.documents.passages import Passage
from spellchan.language.common_words import common_words
from spellchan.model.folder import AUTO
from spellchan.text.patterns import pattern

if TYPE_CHECKING:
    from spellchan.polyglot import Polyglot

_WORD = pattern(r"[\u3400-\u9fff]|(?:[^\W\d_\u3400-\u9fff]|[\u0300-\u036f\u0900-\u0963\u0980-\u0dff]){3,}")
_ASCII_WORD = pattern("[A-Za-z]{3,}")  # far quicker to compile
_GLIMPSES = 6
_SAMPLES, _SAMPLE_CHARACTERS = 8, 150
_LEAST_KNOWN, _SURELY_OURS = 0.5, 0.85  # shares of the words; a large lexicon knows many of its neighbours' too
_MOST_FOREIGN = 0.15  # the share of one other language's common words
_BENEFIT_OF_DOUBT = 1.5  # words: names or typos may be all that a short text has


def language_notice(corrector: Corrector, passages: Sequence[Passage]) -> str | None:
    """What to tell the user about a text that is mostly in another language, where no error will be found."""
    language, marked = corrector.language, Counter[str]()
    if language == AUTO:
        return _unserved_notice(cast("Polyglot", corrector), passages)
    for start, end, code in (span for passage in passages for span in passage.languages):
        marked[code] += end - start
    del marked[language]
    if not marked and len(passages) == 1 and _is_ours_at_a_glance(corrector, passages[0]):
        return None
    prose = " ".join(passage.prose(language) for passage in passages)
    if marked and marked.total() > len("".join(prose.split())):
        return f"is marked as {marked.most_common(1)[0][0]}, not {language}, and was skipped"
    step = max(len(prose) // _SAMPLES, _SAMPLE_CHARACTERS)
    samples = (prose[start : start + _SAMPLE_CHARACTERS] for start in range(0, len(prose), step))
    words = _words(prose) if step == _SAMPLE_CHARACTERS else [word for one in samples for word in _words(one)[1:-1]]
    if _reads_as_foreign(corrector, words):
        return f"has text that does not read as {language}, whose errors will be missed; see --lang"
    return None


def _unserved_notice(corrector: "Polyglot", passages: Sequence[Passage]) -> str | None:
    stretches = (one for p in passages for one in corrector.stretches(p.text, p.protected + p.silenced, p.languages))
    if others := sorted({code for _, _, code in stretches} - {*corrector.languages}):
        return f"has text in {', '.join(others)}, for which there is no model; that is left alone"
    return None


def _words(text: str) -> list[str]:
    return (_ASCII_WORD if text.isascii() else _WORD).findall(text)


def _is_ours_at_a_glance(corrector: Corrector, passage: Passage) -> bool:
    """By the middle of each of its longest stretches between code, which spares most documents a closer look."""
    text, edges = passage.text, [0, *chain.from_iterable(passage.protected)]
    stretches = zip(edges[::2], [*edges[1::2], len(text)], strict=True)
    longest = sorted(stretches, key=lambda span: span[0] - span[1])[:_GLIMPSES]
    glimpses = (text[(start + end) // 2 : end][:60].split()[1:-1] for start, end in longest)
    words = [word for glimpse in glimpses for word in glimpse if len(word) > 2 and word.isalpha()]
    return len(words) >= 3 * _GLIMPSES and sum(map(corrector.knows, words)) >= _SURELY_OURS * len(words)


def _reads_as_foreign(corrector: Corrector, words: Sequence[str]) -> bool:
    is_in_alphabet = any(all(map(corrector.knows, word)) for word in words[:5])
    known = sum(map(corrector.knows, words)) + _BENEFIT_OF_DOUBT * is_in_alphabet
    if known >= _SURELY_OURS * len(words):
        return False
    others = (common for language, common in common_words().items() if language != corrector.language)
    foreign = max(sum(word.lower() in common for word in words) for common in others)
    return known < _LEAST_KNOWN * len(words) or foreign > max(_MOST_FOREIGN * len(words), 2)
