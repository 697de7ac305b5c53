"""Tell the user when a document's language or its state keeps it from being checked. A notice follows its name."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from spellchan.corrector import AutoCorrector, Corrector
from spellchan.decoding.pipeline import Span
from spellchan.documents.code.languages import language_of
from spellchan.documents.formats.unread import READ_AS_TEXT, unread_format
from spellchan.documents.passages import Passage
from spellchan.language.identification import NATIVE_SHARE, looks_foreign
from spellchan.language.traditional import traditional_sentences

_SAMPLED_RUNS = 6
_MAX_PLACES = 10


def wrong_language_notices(corrector: Corrector, passages: Sequence[Passage]) -> list[str]:
    """For a document that is mostly not in the corrector's language, by its markup or by its words."""
    language, marked = corrector.language, Counter[str]()
    for start, end, code in (span for passage in passages for span in passage.languages):
        marked[code] += end - start
    del marked[language]
    if not marked and len(passages) == 1 and _sample_is_known(corrector, passages[0]):
        return []
    prose = " ".join(passage.prose(language) for passage in passages)
    if marked and marked.total() > len("".join(prose.split())):
        return [f"is marked as {marked.most_common(1)[0][0]}, not {language}, and was skipped"]
    if looks_foreign(prose, language, corrector.knows):
        return [f"has text that does not read as {language}, whose errors will be missed; see --lang"]
    return []


def unserved_language_notices(corrector: AutoCorrector, passages: Sequence[Passage]) -> list[str]:
    """For a document with text in languages that have no model."""
    found = set[str]()
    for passage in passages:
        spans = corrector.stretches(passage.text, passage.protected + passage.silenced, passage.languages)
        found.update(code for _, _, code in spans)
    unserved = sorted(found.difference(corrector.languages))
    return [f"has text in {', '.join(unserved)}, for which there is no model; that is left alone"] if unserved else []


def traditional_notices(texts: Iterable[str]) -> list[str]:
    """For a document that the Chinese model reads."""
    if any(any(traditional_sentences(text)) for text in texts if not text.isascii()):
        return ["has Chinese in traditional characters, which is not supported; that is left alone"]
    return []


def misread_notices(name: str, head: str) -> list[str]:
    """For a file that is read as plain text, although it is something else."""
    if language_of(name, head):
        return ["is source code, but was read as plain text; give --code"]
    kind = unread_format(name, head)
    return [READ_AS_TEXT.format(kind)] if kind else []


def unreadable_notices(found: Sequence[tuple[Passage, list[Span]]], line_of: Callable[[int], int] | None) -> list[str]:
    """For a scan with spans that the OCR engine could not read."""
    spans = [(passage, start, end) for passage, own in found for start, end in own]
    if not spans:
        return []
    places = [_lines(*span, line_of) for span in spans[:_MAX_PLACES]] if line_of else []
    where = f" (line {', '.join(places)}{', and more' * (len(spans) > _MAX_PLACES)})" if places else ""
    return [f"has text that the OCR engine could not read, or in another language{where}; that is left alone"]


def _lines(passage: Passage, start: int, end: int, line_of: Callable[[int], int]) -> str:
    text = passage.text[start:end]
    edges = (end - len(text.lstrip()), start + len(text.rstrip()) - 1)
    first, last = (line_of(passage.source_offset(offset)) for offset in edges)
    return f"{first} to {last}" if last > first else str(first)


def _sample_is_known(corrector: Corrector, passage: Passage) -> bool:
    """Whether the lexicon knows a few words from the middle of the longest runs of prose.

    This settles most documents without `looks_foreign`, which saves about 5% of the time of checking a folder.
    """
    text, edges = passage.text, [0, *chain.from_iterable(passage.protected)]
    runs = zip(edges[::2], [*edges[1::2], len(text)], strict=True)
    longest = sorted(runs, key=lambda span: span[0] - span[1])[:_SAMPLED_RUNS]
    samples = (text[(start + end) // 2 : end][:60].split()[1:-1] for start, end in longest)
    words = [word for sample in samples for word in sample if len(word) > 2 and word.isalpha()]
    return len(words) >= 3 * _SAMPLED_RUNS and sum(map(corrector.knows, words)) >= NATIVE_SHARE * len(words)
