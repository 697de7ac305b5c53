"""Tell a text's language, among some 140, with a leaning towards those that are served.

A few misspelled words could be anything, and leaving them unchecked helps nobody. But a language that merely looks like
a served one, as Ukrainian does, must not be corrected into it.
"""

import threading
from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

_SAMPLE_CHARACTERS = 3000
_SERVED_LEAD = 2  # how many times likelier a served language is, before the text is seen
_LEAST_OTHER = 0.25  # probability that it takes to believe in a language that is not served
_WRITTEN_AS = {"wuu": "zh", "yue": "zh"}  # too like it in a sentence or two, and written with the same words

_loading = threading.Lock()


def detect(text: str, served: Sequence[str]) -> tuple[str, float]:
    """The language's code and its probability. Where nothing tells, it is the first that is served."""
    with _loading:
        identifier = _identifier()
    chances: dict[str, float] = {}
    for code, chance in identifier.rank(text[:_SAMPLE_CHARACTERS]):
        code = _WRITTEN_AS.get(code, code)
        chances[code] = max(chances.get(code, 0), chance)

    def likeliest(codes: Collection[str]) -> tuple[str, float]:
        return max(((code, chances.get(code, 0)) for code in codes), key=lambda pair: pair[1])

    ours, other = likeliest(served), likeliest(chances.keys() - {*served, "zxx"})
    return other if other[1] > max(_LEAST_OTHER, _SERVED_LEAD * ours[1]) else ours


@cache
def _identifier() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    return LanguageIdentifier.from_model_file(MODEL_FILE, norm_probs=True)
