"""Parse a query into a tree. From the loosest binding to the tightest:

any   = all {"OR" all}
all   = part {["AND"] part}, where a part is ["NOT"] near
near  = atom {"/" number atom}
atom  = word | pattern | '"' words '"' | "SPELL(" word ")" | "SOUNDEX(" word ")" | "(" any ")"
"""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple, NoReturn

from spellchan.errors import InputError
from spellchan.search.terms import fold, has_han, terms

LONGEST_QUERY = 1000
MAX_WORDS = 64
MAX_DEPTH = 12
MAX_PROXIMITY = 1000

_TOKEN = re.compile(r'["“][^"”]*["”]?|(?:SPELL|SOUNDEX)\(|[()]|[^\s()"“]+')
_PROXIMITY = re.compile(r"/[0-9]+")
_OPERATORS = ("AND", "OR", "NOT")
_SYNTAX = re.compile(r'["“”()*]|(?<![^\s"“”()*])/|AND|OR|NOT')


class QueryWord(NamedTuple):
    """One word of a phrase. `text` is a term, or for a wildcard a pattern."""

    kind: Literal["exact", "wildcard", "spell", "soundex"]
    text: str


@dataclass(frozen=True)
class Phrase:
    """Words in a row; often just one. `start` and `end` are its offsets in the query."""

    words: tuple[QueryWord, ...]
    start: int
    end: int
    is_approximate: bool = False  # Chinese outside quotes, which also matches with some characters substituted


@dataclass(frozen=True)
class Proximity:
    """`right` is at most `reach` words before or after `left`."""

    left: "Node"
    right: "Node"
    reach: int


@dataclass(frozen=True)
class AllOf:
    required: tuple["Node", ...]
    negated: tuple["Node", ...] = ()


@dataclass(frozen=True)
class AnyOf:
    options: tuple["Node", ...]


Node = Phrase | Proximity | AllOf | AnyOf


def parse(query: str, literal: bool = False) -> Node | None:
    """None if the query has no words. A `literal` one has no operators, and all its words are required."""
    if not isinstance(query, str):
        raise InputError(f"expected a str, not {type(query).__name__}")
    if len(query) > LONGEST_QUERY:
        raise InputError(f"the query has over {LONGEST_QUERY:,} characters; shorten it")
    if literal:  # the offsets stay
        query = _SYNTAX.sub(lambda found: found[0].lower() if found[0].isalpha() else " ", query)
    return _QueryParser(query).whole()


def phrases(node: Node, negated: bool = True) -> list[Phrase]:
    """The leaves of a tree, with or without those under NOT."""
    match node:
        case Phrase():
            return [node]
        case Proximity():
            parts: tuple[Node, ...] = (node.left, node.right)
        case AllOf():
            parts = node.required + (node.negated if negated else ())
        case AnyOf():
            parts = node.options
    return [phrase for part in parts for phrase in phrases(part, negated)]


def refuse(query: str, offset: int, cause: str) -> NoReturn:
    """Raise InputError, showing where in the query the fault is."""
    before, after = query[max(offset - 20, 0) : offset], query[offset : offset + 20]
    raise InputError(f"column {offset + 1} of the query: {cause}: {' '.join(f'{before}▶{after}'.split())}")


class _QueryParser:
    def __init__(self, query: str) -> None:
        self._query, self._at, self._words = query, 0, 0
        # Punctuation that stands alone means nothing, as in documents.
        self._tokens = [token for token in _TOKEN.finditer(query) if terms(token[0]) or token[0][0] in '()"“*']

    def whole(self) -> Node | None:
        node = self._any(0) if self._tokens else None
        if self._next:
            self._refuse("this bracket closes nothing")
        return node

    @property
    def _next(self) -> str:
        return self._tokens[self._at][0] if self._at < len(self._tokens) else ""

    def _take(self, token: str) -> bool:
        is_next = self._next == token
        self._at += is_next
        return is_next

    def _refuse(self, cause: str, at: int | None = None) -> NoReturn:
        at = self._at if at is None else at
        refuse(self._query, self._tokens[at].start() if at < len(self._tokens) else len(self._query), cause)

    def _any(self, depth: int) -> Node:
        options = [self._all(depth)]
        while self._take("OR"):
            options.append(self._all(depth))
        return AnyOf(tuple(options)) if len(options) > 1 else options[0]

    def _all(self, depth: int) -> Node:
        first = self._at
        required: list[Node] = []
        negated: list[Node] = []
        while self._at == first or self._take("AND") or self._next not in ("", ")", "OR"):
            (negated if self._take("NOT") else required).append(self._near(depth))
        if not required:
            self._refuse("NOT needs something to leave out of, as in cats NOT dogs", first)
        return AllOf(tuple(required), tuple(negated)) if negated or len(required) > 1 else required[0]

    def _near(self, depth: int) -> Node:
        node = self._atom(depth)
        while _PROXIMITY.fullmatch(self._next):
            if not 1 <= (reach := int(self._next[1:])) <= MAX_PROXIMITY:
                self._refuse(f"a proximity is from /1 to /{MAX_PROXIMITY}")
            self._at += 1
            node = Proximity(node, self._atom(depth), reach)
        return node

    def _atom(self, depth: int) -> Node:
        first, token = self._at, self._next
        if token in ("", ")", *_OPERATORS) or _PROXIMITY.fullmatch(token):
            self._refuse("a word is missing here")
        if token not in ("(", "SPELL(", "SOUNDEX("):
            return self._phrase()
        if depth == MAX_DEPTH:
            self._refuse(f"brackets nest at most {MAX_DEPTH} deep")
        self._at += 1
        node = self._any(depth + 1) if token == "(" else self._tolerant(token[:-1])
        if not self._take(")"):
            self._refuse("this bracket is never closed" if token == "(" else f"write {token}word)", first)
        return node

    def _tolerant(self, operator: str) -> Phrase:
        if self._next in ("", ")") or self._next.endswith("(") or "*" in self._next:
            self._refuse(f"{operator} takes one word, without wildcards")
        phrase = self._phrase()
        if any(has_han(word.text) for word in phrase.words):
            return Phrase(phrase.words, phrase.start, phrase.end, is_approximate=True)
        words = tuple(QueryWord("spell" if operator == "SPELL" else "soundex", word.text) for word in phrase.words)
        return Phrase(words, phrase.start, phrase.end)

    def _phrase(self) -> Phrase:
        token, text = self._tokens[self._at], self._next
        is_quoted = text[0] in '"“'
        if is_quoted and (len(text) == 1 or text[-1] not in '"”'):
            self._refuse("this quotation mark is never closed")
        words = tuple(word for piece in text.split() for word in _words(piece))
        if not words or QueryWord("wildcard", "*") in words:
            self._refuse("a letter or digit is needed here")
        self._words += len(words)
        if self._words > MAX_WORDS:
            self._refuse(f"a query has at most {MAX_WORDS} words")
        self._at += 1
        return Phrase(words, *token.span(), is_approximate=not is_quoted and "*" not in text and bool(has_han(text)))


def _words(piece: str) -> list[QueryWord]:
    if "*" not in piece:
        return [QueryWord("exact", term) for term in terms(piece)]
    words = []
    for run in re.findall(r"[\w*\u0300-\u036f]+", re.sub(r"\*+", "*", piece.replace("_", " "))):
        if "*" in run and not has_han(run):
            words.append(QueryWord("wildcard", "*".join(map(fold, run.split("*")))))
        elif "*" in run.strip("*"):
            words.append(QueryWord("wildcard", "*"))  # refused later: each Han character is a term of its own
        else:
            words += (QueryWord("exact", term) for term in terms(run))
    return words
