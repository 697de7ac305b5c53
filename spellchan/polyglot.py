"""The corrector of `--lang auto`: it tells each paragraph's language, and hands that to the language's own corrector.

A paragraph too short to tell goes with the text as a whole. One in a language without a model is left alone.
"""

import math
import os
import re
import zlib
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import regex
from rapidfuzz.distance import OSA

from spellchan.channel.learned import LearnedChannel
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.correction.results import Edit, Explanation, Result, Suggestion, UnknownWord, apply_edits
from spellchan.corrector import Corrector, Request, checked_jobs, checked_text, several
from spellchan.decoding.pipeline import Collection, Span
from spellchan.decoding.usage import Usage
from spellchan.language.identification import detect
from spellchan.model.folder import AUTO, shipped_languages
from spellchan.model.model import open_model
from spellchan.text.accents import composed
from spellchan.text.code import code_spans
from spellchan.text.splicing import blanked

if TYPE_CHECKING:
    import random

Stretch = tuple[int, int, str]  # a start, an end and a language's code

_PARAGRAPH = re.compile(r"\S(?:[^\r\n]++|(?:\r\n?+|\n)(?![^\S\r\n]*+[\r\n]))*+")
_WORD = regex.compile(r"[\p{L}\p{M}]+")
_LEAST_BYTES = 40  # of a paragraph's words, to tell a language by
_LEAST_BYTES_IF_SERVED = 18
_SURE = 0.9  # to part a paragraph from the text around it
_SAMPLES = 30  # paragraphs, for the language of the whole


class Polyglot(Corrector):
    """`Corrector.load("auto")` makes one. Each model is opened when a text first needs it."""

    def __init__(self, options: Options, sources: Mapping[str, str] | None = None) -> None:
        self._options, self._loaded = options, dict[str, Corrector]()
        self._sources = dict(sources or {code: code for code in ("en", *shipped_languages())})

    def with_model(self, lang_or_path: str | os.PathLike[str]) -> "Polyglot":
        """With this model for its language, which is also taken where nothing tells."""
        model = open_model(lang_or_path)
        own = {model.settings["language"]: str(lang_or_path if lang_or_path in shipped_languages() else model.folder)}
        return Polyglot(
            self._options, own | {code: source for code, source in self._sources.items() if code not in own}
        )

    def with_options(self, **options: Any) -> "Polyglot":
        return Polyglot(self._options.updated(**options), self._sources)

    def with_words(self, words: Iterable[str]) -> "Polyglot":
        added = Options().updated(words=words).words
        longer = Polyglot(replace(self._options, words=self._options.words + added), self._sources)
        longer._loaded = {code: corrector.with_words(added) for code, corrector in list(self._loaded.items())}
        return longer

    @property
    def language(self) -> str:
        return AUTO

    @property
    def languages(self) -> list[str]:
        return list(self._sources)

    @property
    def min_confidence(self) -> float:
        return self._of(self.languages[0]).min_confidence

    @property
    def deep(self) -> bool:
        return bool(self._options.deep)

    @cached_property
    def fingerprint(self) -> str:
        checksums = [open_model(source).checksum for source in self._sources.values()]
        return f"{zlib.crc32(ascii((checksums, self._options, self._options.deep)).encode()):08x}"

    def stretches(self, text: str, protect: Iterable[Span] = (), marked: Sequence[Stretch] = ()) -> list[Stretch]:
        """The language of each paragraph, and then the `marked` stretches, which outrank them."""
        prose = blanked(text, [*protect, *code_spans(text), *(stretch[:2] for stretch in marked)], "\0")
        paragraphs = [
            (*found.span(), " ".join(_WORD.findall(composed(found[0])))) for found in _PARAGRAPH.finditer(prose)
        ]
        paragraphs = [paragraph for paragraph in paragraphs if paragraph[2]]
        sample = paragraphs[:: len(paragraphs) // _SAMPLES + 1]
        main = self._language_of(" ".join(words[: 3000 // len(sample)] for _, _, words in sample))
        found = []
        for start, end, words in paragraphs:
            size = len(words.encode(errors="replace")) * (len(paragraphs) > 1)
            code, confidence = detect(words, self.languages) if size >= _LEAST_BYTES_IF_SERVED else (main, 1)
            is_told = confidence >= _SURE and (size >= _LEAST_BYTES or code in self._sources)
            found.append((start, end, code if is_told else main))
        return [*found, *marked]

    def knows(self, word: str) -> bool:
        return any(self._of(code).knows(word) for code in self._sources)

    def check(
        self,
        text: str,
        *,
        protect: Iterable[Span] = (),
        word_confidences: Iterable[tuple[int, int, float]] = (),
        usage: Usage | None = None,
        marked: Sequence[Stretch] = (),
    ) -> Result:
        """`marked` are the stretches whose language the markup names."""
        protect, confidences = list(protect), list(word_confidences)
        edits: list[Edit] = []
        unknown: list[UnknownWord] = []
        for code, own in self._shares(checked_text(text), protect, marked):
            result = self._of(code).check(
                own, protect=protect, word_confidences=confidences, usage=usage and usage.of(code)
            )
            edits += [edit for edit in result.edits if text.startswith(edit.original, edit.start)]
            unknown += result.unknown
        edits.sort(key=lambda edit: edit.start)
        return Result(text, apply_edits(text, edits), tuple(edits), tuple(sorted(unknown, key=lambda word: word.start)))

    def check_many(self, texts: Iterable[Request]) -> Iterator[Result]:
        requests = (given if isinstance(given, tuple) else (given, {}) for given in several(texts, "check"))
        return (self.check(text, **keywords) for text, keywords in requests)

    def survey(self, texts: Iterable[str | tuple[str, Iterable[Span]]]) -> Usage:
        usage = Usage()
        for given in [texts] if isinstance(texts, str) else texts:
            text, spans = (given[0], list(given[1])) if isinstance(given, tuple) else (given, [])
            code = [text[start:end] for start, end in [*spans, *code_spans(checked_text(text))]]
            for language, own in self._shares(text, spans):
                # The writers' code is theirs in every language.
                pieces = [(blanked(own, spans, "\ufffc"), ()), *((piece, [(0, len(piece))]) for piece in code)]
                usage.of(language).add_all(self._of(language).survey(pieces))
        return usage

    def correct(self, text: str) -> str:
        return self.check(text).corrected

    def correct_many(self, texts: Iterable[str], jobs: int = 1) -> Iterator[str]:
        if checked_jobs(jobs) > 1:
            return super().correct_many(texts, jobs)
        return map(self.correct, several(texts, "correct"))

    def explain(
        self, text: str, *, protect: Iterable[Span] = (), usage: Usage | None = None, marked: Sequence[Stretch] = ()
    ) -> list[Explanation]:
        protect, found = list(protect), list[Explanation]()
        for code, own in self._shares(checked_text(text), protect, marked):
            found += self._of(code).explain(own, protect=protect, usage=usage and usage.of(code))
        return sorted(found, key=lambda explanation: explanation.edit.start)

    def suggest(self, word: str, top: int = 5) -> list[Suggestion]:
        """One word says little of its language, so these are of the one that has the nearest word."""

        def distance(option: Suggestion, corrector: Corrector) -> float:
            return OSA.distance(word.lower(), option.text.lower()) if corrector.knows(option.text) else math.inf

        found = [(options, own) for own in map(self._of, self._sources) if (options := own.suggest(word, top))]
        return min(found, key=lambda one: distance(one[0][0], one[1]))[0] if found else []

    def misspell(self, text: str, rate: float, rng: "random.Random") -> str:
        return self._main([checked_text(text)]).misspell(text, rate, rng)

    def adapt(self, texts: Sequence[str], *, collection: Collection | None = None, jobs: int = 1) -> "Polyglot":
        """The channel is learned for the language that most of the sample is in. The others keep their stock ones."""
        texts = [texts] if isinstance(texts, str) else texts
        main = self._main(texts)
        share = partial(_share_of, Polyglot(Options(), self._sources), main.language)
        whole = None if collection is None else (partial(share, text) for text in collection)
        adapted = main.adapt([*map(share, texts)], collection=whole, jobs=jobs)
        return self.with_options(channel=adapted._options.channel)

    def learn(self, pairs: Iterable[tuple[str, str]]) -> "Polyglot":
        pairs = list(pairs)
        return self.with_options(channel=self._main([gold for _, gold in pairs]).learn(pairs)._options.channel)

    def __reduce__(self) -> tuple[Any, ...]:
        return Polyglot, (self._options, self._sources)

    def __repr__(self) -> str:
        return f"<Corrector {AUTO!r} of {', '.join(self._sources)}>"

    def _of(self, code: str) -> Corrector:
        if code not in self._loaded:
            options, channel = self._options, self._options.channel
            if isinstance(channel, LearnedChannel) and channel.language != code:
                options = replace(options, channel="ocr")
            source = self._sources[code]
            self._loaded[code] = Corrector(source, Engine(open_model(source), options), options)
        return self._loaded[code]

    def _engine_for(self, text: str) -> Engine:
        return self._main([text])._engine

    def _shares(self, text: str, protect: list[Span], marked: Sequence[Stretch] = ()) -> Iterator[tuple[str, str]]:
        """Each language that has a model, and the text with line ends for all that is in the others."""
        marked = sorted(marked)
        stretches = self.stretches(text, protect, marked)
        paragraphs = stretches[: len(stretches) - len(marked)]
        for code in dict.fromkeys(code for _, _, code in stretches if code in self._sources):
            others = [
                piece for start, end, other in paragraphs if other != code for piece in _unmarked(start, end, marked)
            ]
            yield code, blanked(text, others + [stretch[:2] for stretch in marked if stretch[2] != code], "\n")

    def _main(self, texts: Sequence[str]) -> Corrector:
        sizes = Counter(dict.fromkeys(self._sources, 0))
        for start, end, code in (stretch for text in texts for stretch in self.stretches(text)):
            sizes[code] += end - start
        return self._of(max(self._sources, key=sizes.__getitem__))

    def _language_of(self, words: str) -> str:
        """A few words go to the model that knows most of them, unless they are surely in a language without one."""
        code, confidence = detect(words, self.languages) if words else (self.languages[0], 1)
        if confidence >= _SURE or len(words.encode(errors="replace")) >= _LEAST_BYTES:
            return code
        known = {other: sum(map(self._of(other).knows, words.split())) for other in self._sources}
        best = max(known, key=lambda other: (known[other], other == code and confidence > 0.5))
        return best if code in known or 2 * known[best] > words.count(" ") else code


def _unmarked(start: int, end: int, marked: Sequence[Stretch]) -> Iterator[Span]:
    for first, last, _ in marked[max(bisect_left(marked, (start,)) - 1, 0) : bisect_left(marked, (end,))]:
        yield start, max(first, start)
        start = max(start, last)
    yield start, end


def _share_of(polyglot: Polyglot, code: str, text: str | Callable[[], str]) -> str:
    text = text if isinstance(text, str) else text()
    return "\n\n".join(text[start:end] for start, end, own in polyglot.stretches(text) if own == code)
