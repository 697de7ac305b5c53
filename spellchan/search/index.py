"""Search an index. Each word of a query is expanded into terms of the collection, each at a distance from it.

The query is then run with ever more distant terms let in, until there are enough hits. So hits come in order of
distance, and those of equal distance in order of BM25.
"""

import json
import math
import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Self

from spellchan.decoding.pipeline import PipelineConfig
from spellchan.errors import ModelError, OptionError
from spellchan.model.model import Model, open_model
from spellchan.search import store
from spellchan.search.matching import Expansions, Matcher
from spellchan.search.query import Node, Phrase, parse, phrases, refuse
from spellchan.search.screening import offensive_filter
from spellchan.search.snippets import snippet
from spellchan.search.suggesting import FEW_HITS, Suggester, respelled
from spellchan.search.term_dictionary import TermDictionary
from spellchan.search.terms import placed_terms

if TYPE_CHECKING:
    from spellchan.search.chinese import NearPhraseSearch

DISTANCES = ("char", "pinyin", "weighted")
MOST_TERMS = 5000  # that a query expands into

_MOST_COUNTED = 200  # hits of a respelling
_COMBINED_DOCUMENTS = 500  # that a Chinese phrase is expanded for, when other conditions may rule most of them out


@dataclass(frozen=True)
class Hit:
    """`text` is a snippet, and `highlights` are (start, end) in it. `distance` is that of the farthest word needed."""

    path: str
    line: int
    text: str
    distance: float
    highlights: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Answer:
    query: str
    did_you_mean: str | None
    hits: tuple[Hit, ...]


class Index:
    """An index made by `update_index`. It sees later updates, and threads may share it.

    `lang_or_path` is needed only if the model that it was made with has moved.
    """

    def __init__(self, path: str | os.PathLike[str], lang_or_path: str | os.PathLike[str] | None = None) -> None:
        self._path, self._lock = Path(path), threading.Lock()
        self._vocabulary_at: tuple[int, TermDictionary] | None = None
        with store.explained(self._path), store.trusting_rows(self._path):
            self._database = store.connect(self._path)
            try:
                self._database.execute("PRAGMA query_only = ON")
                store.prepare(self._database, self._path)
                store.check_sound(self._database, self._path)
                settings = store.read_settings(self._database)
                self.language = settings["language"]
                self._model = self._open_model(lang_or_path or os.fsdecode(settings["model"]))
            except BaseException:
                self.close()
                raise

    def search(self, query: str, top: int = 10, *, distance: str = "weighted") -> Answer:
        """`distance` applies to Chinese: "char", "pinyin" or "weighted"."""
        if not isinstance(top, int) or top < 1:
            raise OptionError(f"top must be 1 or more, not {top!r}")
        if distance not in DISTANCES:
            raise OptionError(f"no distance {distance!r}; choose one of {', '.join(DISTANCES)}")
        if not (node := parse(query)):
            return Answer(query, None, ())
        wanted = min(max(top, FEW_HITS), 10**9)
        with (
            self._lock,
            store.explained(self._path),
            store.trusting_rows(self._path),
            store.transaction(self._database),
        ):
            choices = self._expand(query, node, distance, wanted)
            found = self._ranked(node, choices, wanted)
            hits = tuple(self._hit(document, *found[document]) for document in islice(found, top))
            return Answer(query, self._did_you_mean(query, node, choices, found), hits)

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open_model(self, source: str | os.PathLike[str]) -> Model:
        try:
            model = open_model(source)
        except ModelError as error:
            raise ModelError(f"{self._path} needs a model for {self.language} (see --model): {error}") from None
        if model.settings["language"] != self.language:
            raise OptionError(f"{self._path} is an index for {self.language}, not {model.settings['language']}")
        return model

    def _expand(self, query: str, node: Node, distance: str, wanted: int) -> dict[Phrase, list[Expansions]]:
        choices: dict[Phrase, list[Expansions]] = {}
        sought, size = phrases(node, unwanted=False), 0
        for phrase in phrases(node):
            if phrase.is_loose and phrase in sought and self._stretches:
                enough = wanted if phrase is node else max(wanted, _COMBINED_DOCUMENTS)
                choices[phrase] = [self._stretches.near(tuple(word.text for word in phrase.words), distance, enough)]
                continue
            choices[phrase] = self._choices(phrase)
            size += sum(map(len, choices[phrase]))
            if size > MOST_TERMS:
                refuse(query, phrase.start, f"this makes the query match over {MOST_TERMS:,} words; give more letters")
        return choices

    def _choices(self, phrase: Phrase) -> list[Expansions]:
        found = ({word.text: 0} if word.kind == "exact" else self._vocabulary().expand(word) for word in phrase.words)
        return [{(term,): distance for term, distance in terms.items()} for terms in found]

    def _ranked(
        self, node: Node, choices: Mapping[Phrase, list[Expansions]], wanted: int
    ) -> dict[int, tuple[float, Matcher]]:
        found: dict[int, tuple[float, Matcher]] = {}
        places = (place for phrase in phrases(node, unwanted=False) for place in choices[phrase])
        for distance in sorted({distance for place in places for distance in place.values()}):
            matcher = Matcher(node, choices, distance)
            for document in self._documents(matcher, wanted, "ORDER BY bm25(postings), rowid"):
                found.setdefault(document, (distance, matcher))
                if len(found) == wanted:
                    return found
        return found

    def _documents(self, matcher: Matcher, most: int, order: str = "") -> list[int]:
        text, is_exact = matcher.filter
        select = f"SELECT rowid FROM postings WHERE postings MATCH ? {order} LIMIT ?"
        with closing(self._database.execute(select, (f"terms: {text}", most if is_exact else -1))) as rows:
            found: Iterator[int] = (row for (row,) in rows if is_exact or matcher.spans(self._terms(row).split()))
            return list(islice(found, most))

    def _terms(self, document: int) -> str:
        return str(self._database.execute("SELECT terms FROM postings WHERE rowid = ?", (document,)).fetchone()[0])

    def _hit(self, document: int, distance: float, matcher: Matcher) -> Hit:
        select = "SELECT path, line, lines, text FROM documents JOIN files ON files.id = file WHERE documents.id = ?"
        path, first_line, lines, text = self._database.execute(select, (document,)).fetchone()
        line, shown, highlights = snippet(text, self._terms(document), matcher)
        return Hit(
            os.fsdecode(path), json.loads(lines)[line] if lines else first_line + line, shown, distance, highlights
        )

    def _did_you_mean(
        self,
        query: str,
        node: Node,
        choices: Mapping[Phrase, list[Expansions]],
        found: dict[int, tuple[float, Matcher]],
    ) -> str | None:
        sought = phrases(node, unwanted=False)
        if self._stretches and found and (loose := [phrase for phrase in sought if phrase.is_loose]):
            document, (_, matcher) = next(iter(found.items()))
            terms = self._terms(document).split()
            changes = _as_found(query, loose, choices, {tuple(terms[start:end]) for start, end in matcher.spans(terms)})
            return (
                respelled(query, changes)
                if changes and not offensive_filter(self._model).bars_any(query, changes)
                else None
            )
        if len(found) >= FEW_HITS or all(word.kind != "exact" for phrase in sought for word in phrase.words):
            return None
        suggester = Suggester(
            self._vocabulary(),
            offensive_filter(self._model),
            lambda matcher: len(self._documents(matcher, _MOST_COUNTED)),
            cache(self._choices),
        )
        return suggester.suggest(query, node)

    def _vocabulary(self) -> TermDictionary:
        (version,) = self._database.execute("PRAGMA data_version").fetchone()
        if not self._vocabulary_at or self._vocabulary_at[0] != version:
            counts = dict(self._database.execute("SELECT term, count FROM vocabulary"))
            self._vocabulary_at = version, TermDictionary(counts, self._model)
        return self._vocabulary_at[1]

    @cached_property
    def _stretches(self) -> "NearPhraseSearch | None":
        if self._model.settings.get("script") != "han":
            return None
        from spellchan.search.chinese import NearPhraseSearch

        return NearPhraseSearch(self._database, PipelineConfig(self._model))


def _as_found(
    query: str, loose: list[Phrase], choices: Mapping[Phrase, list[Expansions]], matched: set[tuple[str, ...]]
) -> tuple[tuple[int, int, str], ...]:
    """What makes the query's Chinese as the best hit writes it, if that differs by likely slips alone."""
    from spellchan.search.chinese import UNLISTED

    changes = []
    for phrase in loose:
        stretches = choices[phrase][0]
        best = min((stretch for stretch in stretches if stretch in matched), key=stretches.__getitem__, default=())
        placed = placed_terms(query[phrase.start : phrase.end])
        swaps = [
            (phrase.start + start, phrase.start + end, term)
            for (typed, start, end), term in zip(placed, best, strict=False)
            if term != typed
        ]
        if stretches.get(best, math.inf) < UNLISTED * len(swaps):
            changes += swaps
    return tuple(changes)
