"""How a format escapes text, as HTML writes `&` as `&amp;`."""

import re
from collections.abc import Callable
from typing import NamedTuple

from spellchan.text.patterns import pattern
from spellchan.text.tokens import SYMBOL_SIGN


class Escaping(NamedTuple):
    """`pattern` finds an escape sequence, `read` turns one into its characters, and `write` escapes a text.

    `write` returns None for a text that the format cannot hold in this place.
    """

    pattern: re.Pattern[str] | None
    read: Callable[[str], str]
    write: Callable[[str], str | None]


VERBATIM = Escaping(None, str, str)
# A formula or a template's field: it is read as one placeholder character, and never rewritten.
SYMBOL = Escaping(pattern(".+", re.DOTALL), lambda source: SYMBOL_SIGN, lambda text: None)
