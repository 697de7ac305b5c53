"""How a format escapes text, as HTML writes `&` as `&amp;`."""

import re
from collections.abc import Callable
from typing import NamedTuple


class Escaping(NamedTuple):
    """`pattern` finds an escape sequence, `read` turns one into its characters, and `write` escapes a text.

    `write` returns None for a text that the format cannot hold in this place.
    """

    pattern: re.Pattern[str] | None
    read: Callable[[str], str]
    write: Callable[[str], str | None]


VERBATIM = Escaping(None, str, str)
