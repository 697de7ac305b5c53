"""Choose among the full forms of an informal one, such as `your` and `you're` for `ur`."""

from collections.abc import Mapping, Sequence

from spellchan.decoding.extra_words import model_vocabulary
from spellchan.decoding.pipeline import plain_tokenizer
from spellchan.model.model import Model

_REACH = 60  # characters to each side, enough for the n-gram model's context


def ranked_forms(
    model: Model, listed: Mapping[str, tuple[str, str]], text: str, start: int, end: int, forms: Sequence[str]
) -> list[tuple[str, float]]:
    """Each of `forms` with its probability in place of `text[start:end]`, best first."""
    tokenizer, vocabulary = plain_tokenizer(model), model_vocabulary(model)

    def score(form: str) -> float:
        sentences = tokenizer.tokenize(
            text[max(start - _REACH, 0) : start] + form + text[end : end + _REACH]
        ).sentences()
        total = 0.0
        for tokens, _ in sentences:
            words = [word for token in tokens for word in listed.get(token, (token,))[0].lower().split()]
            total += sum(model.word_model.scores([vocabulary.entry(word)["token"] for word in words]))
        return total

    scores = sorted(((score(form), form) for form in forms), reverse=True)
    weights = [10 ** (own - scores[0][0]) for own, _ in scores]
    return [(form, weight / sum(weights)) for (_, form), weight in zip(scores, weights, strict=True)]
