"""Restore capitals: of words that always have them, of the user's own words, and of the pronoun I."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from spellchan.lexicon.lexicon import Flag
from spellchan.model.model import Model
from spellchan.orthography.words import Respelling, Span
from spellchan.text.patterns import pattern

_PART = pattern(r"[^\W_]++")
_WORD_BEFORE, _WORD_AFTER = (
    pattern(r"(?<!\S)([^\W\d_]+(?:['’][a-z]+)?)[ \n]\Z"),
    pattern(r"[ \n]([^\W\d_]+(?:['’][a-z]+)?)"),
)
_CLAUSE_START, _CLAUSE_END = pattern(r"(?:\A|[.,;!?]\s|\n)[\s\"“]*+\Z"), pattern(r"[.,!?](?!\w)")
_PRONOUN_CONFIDENCE = 0.9
_RECASING_CONFIDENCE = 0.7  # of Github for GitHub, since Dupont is right beside DuPont
_MIN_FIT_BEFORE = -0.5  # a clause with I may follow almost any word


class Capitals:
    def __init__(self, model: Model, words: Iterable[str]) -> None:
        self._model, self._pronouns = model, frozenset(model.settings.get("always_capital", ()))
        self._listed, own = _listed(model.settings["language"]), [word for word in words if " " not in word]
        self._as_given = set(own)
        self._own = {word.lower(): word for word in own if not word.islower() and not self._is_ordinary(word.lower())}

    def respelled(self, text: str) -> str:
        """A replacement, with its capitals."""
        return _PART.sub(lambda word: (self._form_of(word[0]) or word)[0], text)

    def respellings(self, text: str, words: Sequence[Span]) -> Iterator[Respelling]:
        for start, end in words:
            word = text[start:end]
            if word.replace("’", "'") in self._pronouns:
                if len(word) > 1 or self._is_pronoun(text, start, end):
                    yield Respelling(start, end, word.capitalize(), _PRONOUN_CONFIDENCE, "capital")
            elif found := self._form_of(word):
                yield Respelling(start, end, *found, "capital")
            elif (stem := word[:-2]) and word.endswith(("'s", "’s")) and (found := self._form_of(stem)):
                yield Respelling(start, end, found[0] + word[-2:], found[1], "capital")

    def _form_of(self, word: str) -> tuple[str, float] | None:
        """With its confidence. A word with a first capital changes only to a form with both cases within it."""
        folded = word.lower()
        if word in self._as_given or word.isupper() or (folded in self._as_given):
            return None
        if own := self._own.get(folded):
            return None if word == own[0].upper() + own[1:] else (own, 1.0)
        if not (found := self._listed.get(folded)) or found[0] == word:
            return None
        form = found[0]
        return (
            found if word.islower() else None if form.istitle() or form[:-1].isupper() else (form, _RECASING_CONFIDENCE)
        )

    def _is_ordinary(self, word: str) -> bool:
        """A user's `Go` or `Apple` says nothing about `go` or `apple`."""
        lexicon = self._model.lexicon
        entry = lexicon.entry(index) if (index := lexicon.words.index(word)) >= 0 else None
        return bool(entry and word not in self._listed and not entry["flags"] & Flag.DOUBTFUL)

    def _is_pronoun(self, text: str, start: int, end: int) -> bool:
        """The letter may also number an item or name a variable. The pronoun fits the words to its sides."""
        before, after = _WORD_BEFORE.search(text, max(start - 30, 0), start), _WORD_AFTER.match(text, end)
        if not (before or _CLAUSE_START.search(text, max(start - 10, 0), start)):
            return False
        if not after:
            return bool(before and _CLAUSE_END.match(text, end) and self._fit(before[1], "i") > 0)
        return self._fit("i", after[1]) > 0 and (not before or self._fit(before[1], "i") > _MIN_FIT_BEFORE)

    def _fit(self, first: str, second: str) -> float:
        """How much likelier the second word is after the first than after an unknown one, in log10."""
        model = self._model.word_model
        one, other, unknown = (model.index(word.lower().replace("’", "'")) for word in (first, second, "<unk>"))
        return model.scores([unknown, one, other])[-1] - model.scores([unknown, unknown, other])[-1]


@cache
def _listed(language: str) -> dict[str, tuple[str, float]]:
    path = Path(__file__).with_name(f"capitals-{language}.txt")
    rows = (line.split() for line in path.read_text("utf-8").splitlines() if line[0] != "#") if path.is_file() else ()
    return {form.lower(): (form, float(share)) for form, share in rows}
