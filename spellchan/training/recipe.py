"""A recipe: the data that a model is trained from. Shipped models and users' models differ only in their recipes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from spellchan.channel.rules import Rule
from spellchan.training.assembly import ModelParts
from spellchan.training.corpus.corpus import Corpus
from spellchan.training.lm.context import Floats
from spellchan.training.lm.word_model import NgramSource


@dataclass(frozen=True)
class TypoPairs:
    """(misspelling, word, weight) triples to learn the typing rules from.

    A rule needs `min_count` weighted occurrences, and `discount` is subtracted from its count. The learned rules are
    interpolated with the `inherited` ones, with the weight n / (n + `prior_strength`) for n pairs.
    """

    pairs: Sequence[tuple[str, str, float]]
    min_count: float = 3.0
    discount: float = 1.5
    inherited: Mapping[Rule, float] = field(default_factory=dict)
    prior_strength: float = 0.0


@dataclass(frozen=True)
class ContextTraining:
    """How to train a context model. Each corpus comes with the share of its sentences to use.

    `tokens` are the words that get a vector, and `token_of` maps a corpus's word to one of them. Training is slow,
    so its result is kept in `cache`: delete that file to train again.
    """

    corpora: Sequence[tuple[Corpus, float]]
    tokens: Sequence[str]
    token_of: Callable[[str], str]
    starting_vectors: Callable[[Sequence[str]], Mapping[str, Floats]]
    cache: Path
    epochs: int = 4
    unpunctuated_share: float = 0.0


@dataclass(frozen=True)
class Recipe:
    """`parts` are used as they are, and the rest is trained. Typing rules in `parts` override learned ones."""

    parts: ModelParts
    ngrams: NgramSource
    typos: TypoPairs | None = None
    context: ContextTraining | None = None
