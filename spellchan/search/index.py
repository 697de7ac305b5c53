"""Search an index, by query expansion.

Each word of a query is expanded into terms of the collection, each with its distance from the word. The query is then
run with a growing limit on that distance, until there are enough hits. So hits are ranked by distance, and then by
BM25.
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
from spellchan.search.did_you_mean import FEW_HITS, Suggester, respelled
from spellchan.search.matching import Expansions, Matcher
from spellchan.search.offensive import offensive_filter
from spellchan.search.query import Node, Phrase, parse, phrases, refuse
from spellchan.search.snippets import snippet
from spellchan.search.term_dictionary import TermDictionary
from spellchan.search.terms import terms_with_offsets

if TYPE_CHECKING:
    from spellchan.search.chinese import NearPhraseSearch

DISTANCES = ("char", "pinyin", "weighted")
MAX_TERMS = 5000  # that a query expands into

_MAX_COUNTED = 200  # hits that are counted for each candidate of "did you mean"
# A Chinese phrase within a larger query is expanded for this many documents, since the rest may rule out most of them.
_COMBINED_DOCUMENTS = 500


@dataclass(frozen=True)
class Hit:
    """`text` is a snippet, and `highlights` are (start, end) in it.

    `distance` is that of the most distant term that the match needed. In a PDF, `line` counts within `page`.
    """

    path: str
    line: int
    text: str
    distance: float
    highlights: tuple[tuple[int, int], ...]
    page: int | None = None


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
        self._cached_dictionary: tuple[int, TermDictionary] | None = None
        with store.translated_errors(self._path), store.detecting_damage(self._path):
            self._database = store.connect(self._path)
            try:
                self._database.execute("PRAGMA query_only = ON")
                store.prepare(self._database, self._path)
                store.check_integrity(self._database, self._path)
                settings = store.read_settings(self._database)
                self.language = settings["language"]
                self._model = self._open_model(lang_or_path or os.fsdecode(settings["model"]))
            except BaseException:
                self.close()
                raise

    def search(self, query: str, top: int = 10, *, distance: str = "weighted", literal: bool = False) -> Answer:
        """`distance` applies to Chinese: "char", "pinyin" or "weighted". A `literal` query has no operators."""
        if not isinstance(top, int) or top < 1:
            raise OptionError(f"top must be 1 or more, not {top!r}")
        if distance not in DISTANCES:
            raise OptionError(f"no distance {distance!r}; choose one of {', '.join(DISTANCES)}")
        if not (node := parse(query, literal)):
            return Answer(query, None, ())
        wanted = min(max(top, FEW_HITS), 10**9)
        with (
            self._lock,
            store.translated_errors(self._path),
            store.detecting_damage(self._path),
            store.transaction(self._database),
        ):
            expansions = self._expand(query, node, distance, wanted)
            found = self._ranked(node, expansions, wanted)
            hits = tuple(self._hit(document, *found[document]) for document in islice(found, top))
            return Answer(query, self._did_you_mean(query, node, expansions, found, literal), hits)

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
        expansions: dict[Phrase, list[Expansions]] = {}
        positive, size = phrases(node, negated=False), 0
        for phrase in phrases(node):
            if phrase.is_approximate and phrase in positive and self._phrase_search:
                enough = wanted if phrase is node else max(wanted, _COMBINED_DOCUMENTS)
                expansions[phrase] = [
                    self._phrase_search.near(tuple(word.text for word in phrase.words), distance, enough)
                ]
                continue
            expansions[phrase] = self._expansions(phrase)
            size += sum(map(len, expansions[phrase]))
            if size > MAX_TERMS:
                refuse(query, phrase.start, f"this makes the query match over {MAX_TERMS:,} words; give more letters")
        return expansions

    def _expansions(self, phrase: Phrase) -> list[Expansions]:
        found = ({word.text: 0} if word.kind == "exact" else self._dictionary().expand(word) for word in phrase.words)
        return [{(term,): distance for term, distance in terms.items()} for terms in found]

    def _ranked(
        self, node: Node, expansions: Mapping[Phrase, list[Expansions]], wanted: int
    ) -> dict[int, tuple[float, Matcher]]:
        found: dict[int, tuple[float, Matcher]] = {}
        positions = (position for phrase in phrases(node, negated=False) for position in expansions[phrase])
        for distance in sorted({distance for position in positions for distance in position.values()}):
            matcher = Matcher(node, expansions, distance)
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
        select = "SELECT path, documents.* FROM documents JOIN files ON files.id = file WHERE documents.id = ?"
        path, _, _, first, lines, text, *page = self._database.execute(
            select, (document,)
        ).fetchone()  # none in version 1
        line, shown, highlights = snippet(text, self._terms(document), matcher)
        return Hit(
            os.fsdecode(path), json.loads(lines)[line] if lines else first + line, shown, distance, highlights, *page
        )

    def _did_you_mean(
        self,
        query: str,
        node: Node,
        expansions: Mapping[Phrase, list[Expansions]],
        found: dict[int, tuple[float, Matcher]],
        literal: bool,
    ) -> str | None:
        positive = phrases(node, negated=False)
        if self._phrase_search and found and (approximate := [phrase for phrase in positive if phrase.is_approximate]):
            document, (_, matcher) = next(iter(found.items()))
            terms = self._terms(document).split()
            changes = _respelling_from_hit(
                query, approximate, expansions, {tuple(terms[start:end]) for start, end in matcher.spans(terms)}
            )
            return (
                respelled(query, changes)
                if changes and not offensive_filter(self._model).blocks_any(query, changes)
                else None
            )
        if len(found) >= FEW_HITS or all(word.kind != "exact" for phrase in positive for word in phrase.words):
            return None
        suggester = Suggester(
            self._dictionary(),
            offensive_filter(self._model),
            lambda matcher: len(self._documents(matcher, _MAX_COUNTED)),
            cache(self._expansions),
            literal,
        )
        return suggester.suggest(query, node)

    def _dictionary(self) -> TermDictionary:
        (version,) = self._database.execute("PRAGMA data_version").fetchone()
        if not self._cached_dictionary or self._cached_dictionary[0] != version:
            counts = dict(self._database.execute("SELECT term, count FROM vocabulary"))
            self._cached_dictionary = version, TermDictionary(counts, self._model)
        return self._cached_dictionary[1]

    @cached_property
    def _phrase_search(self) -> "NearPhraseSearch | None":
        if self._model.settings.get("script") != "han":
            return None
        from spellchan.search.chinese import NearPhraseSearch

        return NearPhraseSearch(self._database, PipelineConfig(self._model))


def _respelling_from_hit(
    query: str, approximate: list[Phrase], expansions: Mapping[Phrase, list[Expansions]], matched: set[tuple[str, ...]]
) -> tuple[tuple[int, int, str], ...]:
    """The changes that spell the query's Chinese as the best hit does, if the channel finds them likely."""
    from spellchan.search.chinese import UNLISTED_COST

    changes = []
    for phrase in approximate:
        matches = expansions[phrase][0]
        best = min((one for one in matches if one in matched), key=matches.__getitem__, default=())
        located = terms_with_offsets(query[phrase.start : phrase.end])
        substitutions = [
            (phrase.start + start, phrase.start + end, term)
            for (typed, start, end), term in zip(located, best, strict=False)
            if term != typed
        ]
        if matches.get(best, math.inf) < UNLISTED_COST * len(substitutions):
            changes += substitutions
    return tuple(changes)
