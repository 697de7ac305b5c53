"""Route each paragraph of a text to the engine of its language, and merge the results.

Each language's engine gets a copy of the whole text in which the other languages are overwritten with line ends.
Offsets therefore need no mapping, and no context crosses from one language into another. Text in a language without
a model goes to no engine.

*Marked* spans are those whose language the markup names. They take precedence over identification.
"""

import math
import zlib
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from spellchan.channel.learned import LearnedChannel
from spellchan.correction.arguments import CheckInput, TextWithCode, batches
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.correction.results import Explanation, Result, Suggestion, apply_edits
from spellchan.decoding.pipeline import Collection, Span
from spellchan.decoding.usage import Usage
from spellchan.language.identification import LanguageSpan, paragraph_languages
from spellchan.model.folder import AUTO
from spellchan.model.model import open_model
from spellchan.text.code import code_spans
from spellchan.text.splicing import blanked


class Router:
    """Stands in for an `Engine`, with one for each language. `check`, `check_many` and `explain` also take `marked`.

    The options are checked at once, but a language's model is opened only when a text first needs it.
    """

    language = AUTO

    def __init__(self, sources: Mapping[str, str], options: Options, base: "Router | None" = None) -> None:
        """`sources` maps each language to its model, the default language first. `base` is as for an `Engine`."""
        if not base:
            options.check_without_model()
            options.check_also(map(open_model, sources.values()), f"the models of {', '.join(sources)}")
        self.sources, self.languages, self.deep = dict(sources), list(sources), bool(options.deep)
        self._options, self._engines = options, dict[str, Engine]()
        self._base: Router | None = base and (base._base or base)

    def __reduce__(self) -> tuple[Any, ...]:
        return Router, (self.sources, self._options)

    def with_options(self, options: Options) -> "Router":
        return Router(self.sources, options)

    def with_words(self, options: Options) -> "Router":
        return Router(self.sources, options, self)

    def engine(self, language: str) -> Engine:
        if language not in self._engines:
            base = self._base.engine(language) if self._base else None
            model = base.model if base else open_model(self.sources[language])
            self._engines[language] = Engine(model, self._options.applicable_to(model), base)
        return self._engines[language]

    def main_engine(self, texts: Iterable[str] = ()) -> Engine:
        """The engine of the language with the most characters. Without any, that of the default language."""
        sizes = Counter[str]()
        for start, end, language in (span for text in texts for span in self.paragraphs(text)):
            sizes[language] += end - start
        return self.engine(max(self.languages, key=sizes.__getitem__))

    def paragraphs(
        self, text: str, protect: Iterable[Span] = (), marked: Sequence[LanguageSpan] = ()
    ) -> list[LanguageSpan]:
        """The language of each paragraph, judged by its words outside the protected and the marked spans."""
        ignored = [*protect, *(span[:2] for span in marked)]
        return paragraph_languages(text, ignored, self.languages, lambda language: self.engine(language).knows)

    def fingerprint(self, options: Options) -> str:
        checksums = [open_model(source).checksum for source in self.sources.values()]
        return f"{zlib.crc32(ascii((checksums, options, options.deep, *options.also)).encode()):08x}"

    def knows(self, word: str) -> bool:
        return any(self.engine(language).knows(word) for language in self.languages)

    def check(self, text: str, threshold: float | None, **keywords: Any) -> Result:
        return next(self.check_many([(text, keywords)], threshold))

    def check_many(self, texts: Iterable[CheckInput], threshold: float | None) -> Iterator[Result]:
        """Each engine gets its part of a whole batch at once, so that its second pass can batch too."""
        for batch in batches(texts, self.deep):
            routed = [self._route(text, **keywords) for text, keywords in batch]
            results = {}
            for language in dict.fromkeys(language for parts in routed for language in parts):
                own = [parts[language] for parts in routed if language in parts]
                results[language] = self.engine(language).check_many(own, threshold)
            for (text, _), parts in zip(batch, routed, strict=True):
                yield _merged(text, [next(results[language]) for language in parts])

    def correct(self, text: str, threshold: float | None, usage: Usage | None = None) -> str:
        return self.check(text, threshold, usage=usage).corrected

    def explain(self, text: str, threshold: float | None, **keywords: Any) -> list[Explanation]:
        explanations = []
        for language, (part, own_keywords) in self._route(text, **keywords).items():
            explanations += self.engine(language).explain(part, threshold, **own_keywords)
        return sorted(explanations, key=lambda explanation: explanation.edit.start)

    def unreadable(self, text: str, protect: Iterable[Span] = (), marked: Sequence[LanguageSpan] = ()) -> list[Span]:
        if self._options.channel == "keyboard":  # spare typed text the routing
            return []
        parts = self._split(text, spans := list(protect), marked)
        return sorted(span for language, part in parts for span in self.engine(language).unreadable(part, spans))

    def survey(self, texts: Iterable[TextWithCode]) -> Usage:
        """Each language has counts of its own. The words in a text's code count for all of that text's languages."""
        usage = Usage()
        for text, given_spans in texts:
            spans = list(given_spans)
            code = [text[start:end] for start, end in [*spans, *code_spans(text)]]
            for language, part in self._split(text, spans):
                pieces = [(blanked(part, spans, "\ufffc"), ()), *((piece, [(0, len(piece))]) for piece in code)]
                usage.of(language).add_all(self.engine(language).survey(pieces))
        return usage

    def suggest(self, word: str, top: int) -> list[Suggestion]:
        """One word is too little to identify, so the language is the one whose best suggestion is nearest to it.

        Of two that are as near, the more frequent wins.
        """
        from rapidfuzz.distance import OSA

        def distance(best: Suggestion, engine: Engine) -> tuple[float, float]:
            edits = OSA.distance(word.lower(), best.text.lower()) if engine.knows(best.text) else math.inf
            return edits, -engine.components.decoder.vocabulary.entry(best.text.lower())["prior"]

        engines = map(self.engine, self.languages)
        found = [(suggestions, engine) for engine in engines if (suggestions := engine.suggest(word, top))]
        return min(found, key=lambda pair: distance(pair[0][0], pair[1]))[0] if found else []

    def adapt(self, texts: Sequence[str], collection: Collection | None, jobs: int) -> LearnedChannel:
        """Learn the channel of the language that most of `texts` is in, from the paragraphs in that language."""
        main = self.main_engine(texts)
        # This is pickled for the workers with every text, so it goes without the options.
        extract = partial(Router(self.sources, Options())._paragraphs_in, main.language)
        whole = None if collection is None else (partial(extract, text) for text in collection)
        return main.adapt([*map(extract, texts)], whole, jobs)

    def learn(self, pairs: Iterable[tuple[str, str]]) -> LearnedChannel:
        pairs = list(pairs)
        return self.main_engine(gold for _, gold in pairs).learn(pairs)

    def _paragraphs_in(self, language: str, text: str | Callable[[], str]) -> str:
        text = text if isinstance(text, str) else text()
        return "\n\n".join(text[start:end] for start, end, code in self.paragraphs(text) if code == language)

    def _route(
        self,
        text: str,
        *,
        protect: Iterable[Span] = (),
        usage: Usage | None = None,
        marked: Sequence[LanguageSpan] = (),
        word_confidences: Iterable[tuple[int, int, float]] = (),
    ) -> dict[str, tuple[str, dict[str, Any]]]:
        """For each language of the text, the text and the keywords to give to its engine."""
        # Several engines will read these, so none may stay an iterator.
        shared: dict[str, Any] = {"protect": list(protect), "word_confidences": list(word_confidences)}
        parts = self._split(text, shared["protect"], marked)
        return {
            language: (part, shared | {"usage": usage and _in_language(usage, language)}) for language, part in parts
        }

    def _split(self, text: str, protect: list[Span], marked: Sequence[LanguageSpan] = ()) -> Iterator[tuple[str, str]]:
        """Each served language of the text, with a copy in which the others are overwritten."""
        marked = sorted(marked)
        paragraphs = self.paragraphs(text, protect, marked)
        for language in dict.fromkeys(code for _, _, code in (*paragraphs, *marked) if code in self.languages):
            others = [
                piece for start, end, code in paragraphs if code != language for piece in _unmarked(start, end, marked)
            ]
            yield language, blanked(text, others + [span[:2] for span in marked if span[2] != language], "\n")


def _in_language(usage: Usage, language: str) -> Usage:
    own = usage.of(language)
    own.catalogue = usage.catalogue
    return own


def _unmarked(start: int, end: int, marked: Sequence[LanguageSpan]) -> Iterator[Span]:
    """The parts of a span that lie outside the sorted spans of `marked`."""
    for first, last, _ in marked[max(bisect_left(marked, (start,)) - 1, 0) : bisect_left(marked, (end,))]:
        yield start, max(first, start)
        start = max(start, last)
    yield start, end


def _merged(text: str, results: Sequence[Result]) -> Result:
    """An edit that reaches into an overwritten span does not fit the real text, and is dropped."""
    edits = [edit for result in results for edit in result.edits if text.startswith(edit.original, edit.start)]
    edits.sort(key=lambda edit: edit.start)
    unknown = sorted((word for result in results for word in result.unknown), key=lambda word: word.start)
    return Result(text, apply_edits(text, edits), tuple(edits), tuple(unknown))
