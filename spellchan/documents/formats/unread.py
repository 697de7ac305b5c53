"""Formats with markup that spellchan does not read. Taken for plain text, their keys and commands would be edited."""

import os

from spellchan.text.patterns import pattern

READ_AS_TEXT = "is {}, which is not understood, and was read as plain text"

_FORMATS = (  # a name, its suffixes, and a sign near its start
    ("a PO file", ".po .pot", r'^msgid "'),
    ("an Org file", ".org", r"(?i:^#\+(?:title:|begin_src|options:|startup:))"),
    ("Texinfo", ".texi .texinfo", r"^@(?:node|setfilename) "),
    ("a manual page", ".man .mdoc", r"^\.(?:TH|Dd) "),
    ("POD", ".pod", r"^=head1 "),
    ("RTF", ".rtf", r"\A\{\\rtf"),
    ("wiki markup", ".wiki .mediawiki .textile", ""),
    ("BibTeX", ".bib", r"^@(?:article|book|inproceedings)\{"),
    ("a patch", ".patch .diff", r"^@@ -\d+,\d+ \+\d+,\d+ @@"),
)
_SIGNS = pattern("(?m)" + "|".join(f"({sign or '(?!)'})" for _, _, sign in _FORMATS))
_HEAD = 3000


def unread_format(name: str, head: str) -> str | None:
    suffix = os.path.splitext(name)[1].lower()
    if named := next((kind for kind, suffixes, _ in _FORMATS if suffix in suffixes.split()), None):
        return named
    return _FORMATS[(found.lastindex or 1) - 1][0] if (found := _SIGNS.search(head, 0, _HEAD)) else None
