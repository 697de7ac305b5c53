"""Print messages, and escape untrusted text so that it cannot inject commands into a terminal or a CI log."""

import os
import sys

from spellchan.text.patterns import pattern

USER_ERROR = 2
_VIRTUAL_TERMINAL_PROCESSING = 4

# Control characters, also as undecodable bytes of a file name; bidirectional overrides; and the prefixes of
# commands anywhere in a line of a log: ##[ for GitHub Actions, ##vso[ for Azure, ##teamcity[.
_UNSAFE = pattern("[\x00-\x08\x0a-\x1f\x7f-\x9f\udc80-\udc9f\u2028-\u202e\u2066-\u2069]|#(?=#[a-z]{0,8}\\[)")
COMMAND_OPENING = pattern(r"\s*::")  # of a line, for GitHub Actions


def visible(text: str) -> str:
    return _UNSAFE.sub(lambda found: "\\x23" if found[0] == "#" else ascii(found[0])[1:-1], text)


def visible_json(text: str) -> str:
    """Equivalent JSON. The unsafe characters can occur only within its strings, where escapes are allowed."""
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def visible_line(text: str) -> str:
    """As `visible`, for text at the start of a line."""
    return visible(text).replace(":", "\\x3a", bool(COMMAND_OPENING.match(text)))


def visible_path(name: str) -> str:
    """As `visible_line`, but the result is still a valid path."""
    return "./" * bool(COMMAND_OPENING.match(f"{name}:")) + visible(name)


def shows_colours() -> bool:
    """Whether standard output is a terminal that follows ANSI codes, and the user has not turned them off."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not sys.stdout.isatty():
        return False
    if sys.platform != "win32":
        return True
    import ctypes
    import msvcrt

    # The classic console of Windows prints the codes as text, unless it is asked to follow them.
    kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
    console = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdout.fileno()))
    is_console = kernel.GetConsoleMode(console, ctypes.byref(mode))
    return bool(is_console and kernel.SetConsoleMode(console, mode.value | _VIRTUAL_TERMINAL_PROCESSING))


def say(message: str) -> None:
    print(visible_line(message), file=sys.stderr)


def complain(message: str) -> int:
    say(f"spellchan: {' '.join(message.splitlines())}")
    return USER_ERROR
