"""What the fuzzer and the memory checkers run. A target takes any bytes, of which the first chooses the set-up.

It may refuse them with a SpellchanError. Any other exception is a fault, and so is an edit that is not of the text.
"""

import random
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from memory.models import SMALL_MODELS, write_damaged_model
from memory.samples import DOCUMENTS, TEXTS, damaged
from spellchan import Corrector, Result, SpellchanError
from spellchan.documents.checking import Document

SETUPS = list(product(TEXTS, ("keyboard", "ocr")))


@cache
def corrector_for(language: str, channel: str) -> Corrector:
    return Corrector.load(language, channel=channel, min_confidence=0.05)


def text(data: bytes) -> None:
    """A tokeniser, and all that follows it."""
    use(corrector_for(*SETUPS[_choice(data, len(SETUPS))]), _decoded(data))


def document(data: bytes) -> None:
    name = list(DOCUMENTS)[_choice(data, len(DOCUMENTS))]
    with suppress(SpellchanError):
        read = Document.of(_decoded(data), name)
        review = read.review(corrector_for("en", "ocr" if read.has_layout else "keyboard"))
        _check(review.result)
        for cause in review.causes[:3]:
            read.alternatives(cause)


def model(data: bytes) -> None:
    """A small model that is damaged as the bytes say, and whose checksums match."""
    language = list(SMALL_MODELS)[_choice(data, len(SMALL_MODELS))]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        write_damaged_model(language, data[1:], Path(folder))
        for channel in ("keyboard", "ocr"):
            with suppress(SpellchanError):
                use(Corrector.load(folder, channel=channel), SMALL_MODELS[language])


def use(corrector: Corrector, written: str) -> None:
    """Each way into the compiled code. The text's own length and words stand in for the other arguments."""
    third, words = len(written) // 3, written.split()
    _check(corrector.check(written))
    protect, usage = [(third, third + 5), (-1, 1), (2 * third, len(written) + 9)], corrector.survey([written] * 2)
    _check(corrector.check(written, protect=protect, word_confidences=[(0, third, 0.2)], usage=usage))
    for word in words[:2]:
        corrector.suggest(word)
        corrector.knows(word)
    corrector.explain(written[:third])
    draft = corrector._engine.parts.decoder.draft(written[third:], 0.01)  # as a second pass does
    draft.settle(0.3, [1.0] * len(draft.candidates), [None] * len(draft.candidates))
    if len(written) % 8 == 0:
        with suppress(SpellchanError):
            _check(corrector.with_words(words[::3]).check(written))


def _check(result: Result) -> None:
    for edit in result.edits:
        assert 0 <= edit.start <= edit.end <= len(result.text) and 0 <= edit.confidence <= 1, edit
        assert result.text[edit.start : edit.end] == edit.original, edit
    assert all(one.end <= other.start for one, other in pairwise(result.edits)), result.edits


def _choice(data: bytes, count: int) -> int:
    return data[0] % count if data else 0


def _decoded(data: bytes) -> str:
    try:
        return data[1:].decode("utf-8", "surrogatepass")
    except UnicodeDecodeError:
        return data[1:].decode("utf-8", "ignore")


def _texts(samples: list[str], rng: random.Random) -> Iterator[bytes]:
    """First each sample as it is, and then damaged, without end."""
    current = samples
    while True:
        yield from (bytes([at]) + sample.encode("utf-8", "surrogatepass") for at, sample in enumerate(current))
        current = [damaged(sample, rng) for sample in samples]


def _damages(rng: random.Random) -> Iterator[bytes]:
    yield from (bytes([at]) for at in range(len(SMALL_MODELS)))
    while True:
        yield rng.randbytes(rng.choice((9, 9, 17)))


class Target(NamedTuple):
    run: Callable[[bytes], None]
    inputs: Callable[[random.Random], Iterator[bytes]]


TARGETS = {
    "text": Target(text, lambda rng: _texts([TEXTS[language] for language, _ in SETUPS], rng)),
    "document": Target(document, lambda rng: _texts(list(DOCUMENTS.values()), rng)),
    "model": Target(model, _damages),
}
