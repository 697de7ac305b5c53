"""Keep slurs and obscenities out of "did you mean". Terms have no accents, so the blocklist is folded likewise."""

import re
from collections.abc import Iterable

from spellchan.decoding.extra_words import model_vocabulary
from spellchan.lexicon.blocklist import Blocklist
from spellchan.lexicon.offensive import offensive_patterns
from spellchan.model.model import Model
from spellchan.search.terms import fold

_LETTERS = re.compile(r"\w+")


class OffensiveFilter:
    def __init__(self, model: Model) -> None:
        self._blocklist = Blocklist(map(_folded, offensive_patterns(model.settings["language"])), model.lexicon)
        self._forms = model_vocabulary(model).forms

    def blocks(self, term: str) -> bool:
        near = self._forms.near(term) if self._forms else ()
        return any(map(self._blocklist.matches, [term, *(form for form in near if fold(form) == term)]))

    def blocks_any(self, query: str, changes: Iterable[tuple[int, int, str]]) -> bool:
        """Whether one of these (start, end, term) makes an offensive expression together with its neighbours."""
        spans, text, done = [], "", 0
        for start, end, term in sorted(changes):
            text += _folded(query[done:start]) + term
            spans.append((len(text) - len(term), len(text)))
            done = end
        text += _folded(query[done:])
        return any(self._blocklist.matches(text[start:end], text[:start], text[end:]) for start, end in spans)


def offensive_filter(model: Model) -> OffensiveFilter:
    return model.shared("search screen", lambda: OffensiveFilter(model))


def _folded(text: str) -> str:
    return _LETTERS.sub(lambda run: fold(run[0]), text)
