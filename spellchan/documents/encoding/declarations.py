"""Find the encoding that an XML, HTML or LaTeX document declares. Only a legacy one matters: UTF-8 is the default."""

import codecs
import re

from spellchan.text.patterns import pattern

_HEAD = 20_000  # characters
_IN_MARKUP = pattern(r"""(?i)\A\s*+<\?xml[^<>]*encoding=["']([\w.-]+)|<meta[^<>]*charset\s*+=\s*+["']?([\w.-]+)""")
_IN_LATEX = pattern(
    r"(?m)^[^%\r\n]{0,200}?\\(?:(?:usep|RequireP)ackage\s*+\[(?:[\w ]++,)*+\s*+(\w++)\s*+\]\s*+\{\w{0,3}inputen[cx]\}"
    r"|inputencoding\s*+\{(\w++)\})"
    r"|^%++ *+(?i:! ?TeX encoding ?= *+(\w[\w .-]*+)|-\*-.{0,200}?coding: *+([\w-]+?)(?:-unix|-dos|-mac)?[ ;])"
)
# What inputenc and TeX's editors call the encodings that Python knows by other names.
_ALIASES = {
    "ansinew": "cp1252",
    "applemac": "mac-roman",
    "macce": "mac-latin2",
    "macosroman": "mac-roman",
    "windowscyrillic": "cp1251",
    "windowslatin1": "cp1252",
}


def declared_at_start(text: str) -> str | None:
    """For a text whose format is not known yet: its first character tells markup from LaTeX."""
    first = text.lstrip()[:1]
    return declared_in_markup(text) if first == "<" else declared_in_latex(text) if first in ("%", "\\") else None


def declared_in_markup(text: str) -> str | None:
    return _legacy(_IN_MARKUP.search(text, 0, _HEAD))


def declared_in_latex(text: str) -> str | None:
    """The last declaration counts: TeX obeys inputenc, which follows any comment that is meant for an editor."""
    head = text[:_HEAD]
    found = list(_IN_LATEX.finditer(head)) if "inputen" in head or "coding" in head else []
    return _legacy(found[-1] if found else None)


def _legacy(found: re.Match[str] | None) -> str | None:
    name = re.sub("^iso-?(?=latin)", "", found[found.lastindex or 0].lower().replace(" ", "")) if found else "utf"
    name = _ALIASES.get(name, name)
    return codecs.lookup(name).name if not name.startswith("utf") and _extends_ascii(name) else None


def _extends_ascii(name: str) -> bool:
    try:
        return "ab".encode(name) == b"ab"
    except (LookupError, ValueError):
        return False
