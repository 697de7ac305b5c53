"""Route each paragraph of a text to the corrector of its language, and merge the results.

Each language's corrector gets a copy of the whole text in which the other languages are overwritten with line ends.
Offsets therefore need no mapping, and no context crosses from one language into another. Text in a language without
a model goes to no corrector.

*Marked* spans are those whose language the markup names. They take precedence over identification.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Generic, Protocol, TypeVar

from spellchan.correction.arguments import CheckInput, SurveyInput, batches, checked_text
from spellchan.correction.results import Explanation, Result, Suggestion, apply_edits
from spellchan.decoding.pipeline import Span
from spellchan.decoding.usage import Usage
from spellchan.language.identification import LanguageSpan, paragraph_languages
from spellchan.text.code import code_spans
from spellchan.text.splicing import blanked


class Monolingual(Protocol):
    """What routing needs of a `Corrector`. That class is not imported, because its `load` makes routers."""

    def knows(self, word: str) -> bool: ...
    def suggest(self, word: str, top: int) -> list[Suggestion]: ...
    def check_many(self, texts: Iterable[CheckInput]) -> Iterator[Result]: ...
    def explain(self, text: str, *, protect: Iterable[Span], usage: Usage | None) -> list[Explanation]: ...
    def survey(self, texts: Iterable[SurveyInput]) -> Usage: ...


C = TypeVar("C", bound=Monolingual)


class Router(Generic[C]):
    """`check_many`, `explain`, `survey` and `suggest` are as a corrector's. The first two also take `marked`."""

    def __init__(self, languages: Sequence[str], load: Callable[[str], C], deep: bool) -> None:
        """The first of `languages` is the default. `load` is called for a language when a text first needs it."""
        self.languages, self._load, self._deep = list(languages), load, deep
        self._loaded: dict[str, C] = {}

    def corrector(self, language: str) -> C:
        if language not in self._loaded:
            self._loaded[language] = self._load(language)
        return self._loaded[language]

    def paragraphs(
        self, text: str, protect: Iterable[Span] = (), marked: Sequence[LanguageSpan] = ()
    ) -> list[LanguageSpan]:
        """The language of each paragraph, judged by its words outside the protected and the marked spans."""
        ignored = [*protect, *(span[:2] for span in marked)]
        return paragraph_languages(text, ignored, self.languages, lambda language: self.corrector(language).knows)

    def main_corrector(self, texts: Iterable[str]) -> C:
        """The corrector of the served language with the most characters."""
        sizes = Counter[str]()
        for start, end, language in (span for text in texts for span in self.paragraphs(text)):
            sizes[language] += end - start
        return self.corrector(max(self.languages, key=sizes.__getitem__))

    def check_many(self, texts: Iterable[CheckInput]) -> Iterator[Result]:
        """Each corrector gets its part of a whole batch at once, so that its second pass can batch too."""
        for batch in batches(texts, self._deep):
            routed = [self._route(text, **keywords) for text, keywords in batch]
            results = {
                language: self.corrector(language).check_many([one[language] for one in routed if language in one])
                for language in dict.fromkeys(language for one in routed for language in one)
            }
            for (text, _), languages in zip(batch, routed, strict=True):
                yield _merged(text, [next(results[language]) for language in languages])

    def explain(self, text: str, **keywords: Any) -> list[Explanation]:
        explanations = []
        for language, (part, own_keywords) in self._route(checked_text(text), **keywords).items():
            explanations += self.corrector(language).explain(part, **own_keywords)
        return sorted(explanations, key=lambda explanation: explanation.edit.start)

    def survey(self, texts: Iterable[SurveyInput]) -> Usage:
        """Each language has counts of its own. The words in a text's code count for all of that text's languages."""
        usage = Usage()
        for given in [texts] if isinstance(texts, str) else texts:
            text, spans = (given[0], list(given[1])) if isinstance(given, tuple) else (given, [])
            code = [text[start:end] for start, end in [*spans, *code_spans(checked_text(text))]]
            for language, part in self._split(text, spans):
                pieces = [(blanked(part, spans, "\ufffc"), ()), *((piece, [(0, len(piece))]) for piece in code)]
                usage.of(language).add_all(self.corrector(language).survey(pieces))
        return usage

    def suggest(self, word: str, top: int) -> list[Suggestion]:
        """One word is too little to identify, so the language is the one whose best suggestion is nearest to it."""
        from rapidfuzz.distance import OSA

        def distance(best: Suggestion, corrector: C) -> float:
            return OSA.distance(word.lower(), best.text.lower()) if corrector.knows(best.text) else math.inf

        correctors = map(self.corrector, self.languages)
        found = [(options, corrector) for corrector in correctors if (options := corrector.suggest(word, top))]
        return min(found, key=lambda pair: distance(pair[0][0], pair[1]))[0] if found else []

    def _route(
        self,
        text: str,
        *,
        protect: Iterable[Span] = (),
        usage: Usage | None = None,
        marked: Sequence[LanguageSpan] = (),
        **others: Iterable[Any],
    ) -> dict[str, tuple[str, dict[str, Any]]]:
        """For each language of the text, the text and the keywords to give to its corrector."""
        # Several correctors will read these, so none may stay an iterator.
        shared = {name: list(spans) for name, spans in (others | {"protect": protect}).items()}
        parts = self._split(text, shared["protect"], marked)
        return {language: (part, shared | {"usage": usage and usage.of(language)}) for language, part in parts}

    def _split(self, text: str, protect: list[Span], marked: Sequence[LanguageSpan] = ()) -> Iterator[tuple[str, str]]:
        """Each served language of the text, with a copy in which the others are overwritten."""
        marked = sorted(marked)
        paragraphs = self.paragraphs(text, protect, marked)
        for language in dict.fromkeys(code for _, _, code in (*paragraphs, *marked) if code in self.languages):
            others = [
                piece for start, end, code in paragraphs if code != language for piece in _unmarked(start, end, marked)
            ]
            yield language, blanked(text, others + [span[:2] for span in marked if span[2] != language], "\n")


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
