"""What the fuzzer and the memory checkers run. A target takes any bytes, of which the first chooses the set-up.

It may refuse them with a SpellchanError. Any other exception is a fault, as is an edit that does not fit the text.
It returns what it found, which must not depend on how the package was compiled.
"""

import random
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from scripts.memory.models import SMALL_MODELS, write_damaged_model
from scripts.memory.samples import DOCUMENTS, TEXTS, damaged
from spellchan import Corrector, Result, SpellchanError
from spellchan.documents.checker import Checker

Found = list[object]

SETUPS = list(product(TEXTS, ("keyboard", "ocr")))


@cache
def corrector_for(language: str, channel: str) -> Corrector:
    return Corrector.load(language, channel=channel, min_confidence=0.05)


def text(data: bytes) -> Found:
    """A tokeniser, and all that follows it."""
    return use(corrector_for(*SETUPS[_choice(data, len(SETUPS))]), _decoded(data))


def document(data: bytes) -> Found:
    name, found = list(DOCUMENTS)[_choice(data, len(DOCUMENTS))], Found()
    with suppress(SpellchanError):
        read = Checker(corrector_for("en", "keyboard"), code=True).document(_decoded(data), name)
        review = Checker(corrector_for("en", "ocr" if read.has_layout else "keyboard")).review(read)
        found += _checked(review.result)
        found += [fix.splices for cause in review.causes[:3] for fix in read.alternatives(cause)]
    return found


def model(data: bytes) -> Found:
    """A small model that is damaged as the bytes say, and whose checksums match."""
    language, found = list(SMALL_MODELS)[_choice(data, len(SMALL_MODELS))], Found()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        write_damaged_model(language, data[1:], Path(folder))
        for channel in ("keyboard", "ocr"):
            with suppress(SpellchanError):
                found += use(Corrector.load(folder, channel=channel), SMALL_MODELS[language])
    return found


def use(corrector: Corrector, written: str) -> Found:
    """Call every entry point of the compiled code. The text's own length and words stand in for the other arguments."""
    third, words = len(written) // 3, written.split()
    protect, usage = [(third, third + 5), (-1, 1), (2 * third, len(written) + 9)], corrector.survey([written] * 2)
    found = _checked(corrector.check(written))
    found += _checked(corrector.check(written, protect=protect, word_confidences=[(0, third, 0.2)], usage=usage))
    query = " ".join(word[1:] if at % 2 else word for at, word in enumerate(words[:6]))
    found += _checked(corrector.check(query, usage=usage))
    found += [(corrector.knows(word), [one.text for one in corrector.suggest(word)]) for word in words[:2]]
    found += [len(explanation.candidates) for explanation in corrector.explain(written[:third])]
    selector = corrector._engine.main_engine().components.decoder.hold(written[third:], 0.01)  # as a second pass does
    edits, _ = selector.select(0.3, [1.0] * len(selector.held), [None] * len(selector.held))
    found += [(*edit.span, edit.kind) for edit in edits]
    if len(written) % 8 == 0:
        with suppress(SpellchanError):
            found += _checked(corrector.with_words(words[::3]).check(written))
    return found


def _checked(result: Result) -> Found:
    for edit in result.edits:
        assert 0 <= edit.start <= edit.end <= len(result.text) and 0 <= edit.confidence <= 1, edit
        assert result.text[edit.start : edit.end] == edit.original, edit
    assert all(one.end <= other.start for one, other in pairwise(result.edits)), result.edits
    return [(edit.start, edit.end, edit.replacement) for edit in result.edits]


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


class FuzzTarget(NamedTuple):
    run: Callable[[bytes], Found]
    inputs: Callable[[random.Random], Iterator[bytes]]


TARGETS = {
    "text": FuzzTarget(text, lambda rng: _texts([TEXTS[language] for language, _ in SETUPS], rng)),
    "document": FuzzTarget(document, lambda rng: _texts(list(DOCUMENTS.values()), rng)),
    "model": FuzzTarget(model, _damages),
}
