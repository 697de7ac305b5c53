"""Tell the user when a document's language keeps it from being checked. A notice follows the file's name."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from spellchan.corrector import AutoCorrector, Corrector
from spellchan.documents.passages import Passage
from spellchan.language.identification import NATIVE_SHARE, looks_foreign

_SAMPLED_RUNS = 6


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
