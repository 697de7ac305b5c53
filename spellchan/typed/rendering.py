"""Give a word the case and typography of the typed one that it replaces, unless the user's list has a spelling."""

from collections.abc import Iterable

from spellchan.decoding.extra_words import model_vocabulary
from spellchan.decoding.pipeline import Render, plain_tokenizer
from spellchan.model.model import Model
from spellchan.text.styling import restyle, unfold, with_own_capitals

_NOUN = 235  # in 256ths: where nouns are capitalised, a word that has a capital this often is one


class TypedStyle:
    def __init__(self, model: Model, user_words: Iterable[str], base: Render | None = None) -> None:
        """`base` is the renderer of the pipeline that this one is built upon; it knows the user's earlier words."""
        self._base = base
        fold = plain_tokenizer(model).fold
        self._user_spellings = {fold(word): word for word in user_words}
        self._folds: dict[str, str] = model.settings.get("folds", {})
        self._always_capital = frozenset(model.settings.get("always_capital", ()))
        self._small_letters: dict[str, str] = model.settings.get("small_letters", {})
        self._nouns = model_vocabulary(model) if model.settings.get("capital_nouns") else None

    def render(
        self, original: str, folded: str, apostrophe: str = "'", initial: bool = False, is_name: bool = False
    ) -> str:
        if self._base and folded not in self._user_spellings:
            return self._base(original, folded, apostrophe, initial, is_name)
        spelling = self._user_spellings.get(folded, folded)
        if spelling != folded and not original.isupper():
            return spelling
        styled = restyle(original, unfold(original, folded, self._folds), apostrophe, self._always_capital)
        if self._nouns:
            words = zip(styled.split(" "), folded.split(" "), strict=True)
            styled = " ".join([word.capitalize() if self._is_noun(word, key) else word for word, key in words])
        return with_own_capitals(styled, folded, self._small_letters)

    def _is_noun(self, word: str, folded: str) -> bool:
        return bool(self._nouns and word.islower() and self._nouns.entry(folded)["capital"] >= _NOUN)
