"""What a model is to be made from. A shipped language and a user's corpus differ only in their recipes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from spellchan.channel.rules import Rule
from spellchan.training.assembly import ModelParts
from spellchan.training.corpus.corpus import Corpus
from spellchan.training.lm.context import Floats
from spellchan.training.lm.word_model import Ngrams


@dataclass(frozen=True)
class Typos:
    """(misspelling, word, weight) to learn the typing rules from; `train_typing_channel` explains the counts.

    `inherited` rules cover what few pairs cannot, and `trust` pairs earn an even share against them.
    """

    pairs: Sequence[tuple[str, str, float]]
    least_count: float = 3.0
    discount: float = 1.5
    inherited: Mapping[Rule, float] = field(default_factory=dict)
    trust: float = 0.0


@dataclass(frozen=True)
class Context:
    """A context model to train. `corpora` come with the share of their sentences to use.

    `tokens` are the words that get a vector, and `token_of` names a corpus's word among them. Training takes long,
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
    """`parts` are given as they are; the rest is trained. Typing rules in `parts` outrank learned ones."""

    parts: ModelParts
    ngrams: Ngrams
    typos: Typos | None = None
    context: Context | None = None
