"""Print what comes from files and their names without letting it steer the terminal."""

import sys

from spellchan.text.patterns import pattern

USER_ERROR = 2

# Controls, also as the raw bytes of a name that is no UTF-8, and the marks that turn the order of text round.
_UNSAFE = pattern("[\x00-\x08\x0a-\x1f\x7f-\x9f\udc80-\udc9f\u202a-\u202e\u2066-\u2069]")


def visible(text: str) -> str:
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def visible_json(text: str) -> str:
    """JSON that means the same. Controls can be only within its strings."""
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def patch_name(name: str) -> str:
    """Quoted as in C where it has to be, which is how patch and git read a name."""
    if not _UNSAFE.search(name) and "\t" not in name:
        return name
    data = name.encode(errors="surrogateescape")
    return (
        '"' + "".join(chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\{byte:03o}" for byte in data) + '"'
    )


def say(message: str) -> None:
    print(visible(message), file=sys.stderr)


def complain(message: str) -> int:
    say(f"spellchan: {' '.join(message.splitlines())}")
    return USER_ERROR
