"""Read a user's word list.

It may be plain, or in the format of Aspell, Hunspell, LibreOffice, cspell, codespell, Vale or JetBrains.
The result is what `Corrector.load` takes: words, and `wrong<TAB>right` for corrections to force.
"""

import html
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from spellchan.documents.encoding.reading import checked_encoding, read_lines
from spellchan.documents.headers import without_header
from spellchan.errors import InputError, OptionError
from spellchan.text.patterns import pattern

_COMMENT = pattern(r"(?:^|\s)#.*|^\s*//.*")
_ASPELL = pattern(r"personal_(ws|repl)-[\d.]+ \S+ \d+(?: (\S+))?")
_COUNT_AFTER = pattern(r"(?P<word>.*?[^\s,;])[\s,;]++(?P<count>-?\d[\d.,]{0,40}+(?:[eE][-+]?\d+)?)")
_COUNT_BEFORE = pattern(r"(?P<count>\d+)\s+(?P<word>\S.*)")
_COUNT_HEADER = pattern(r"(?i)[\s,;](?:count|freq(?:uency)?|n)$")
_HUNSPELL_WORD = pattern(r"(?:\\/|(?! {1,9}\w\w:)[^/\t])+")
_FLAGGED = pattern(r"[^\s/]+/[A-Z]+")
_COMPOUND_MARKS = pattern(r"^[~*+]+|(?:\*|(?<!\+)\+)$")
_EITHER_CASE = pattern(r"^\(\?i\)|\[(\w)\1\]", re.IGNORECASE)  # as Vale writes it
_JSON_COMMENT = pattern(r'("(?:[^"\\]|\\.)*+"?)|//[^\n]*|/\*.*?(?:\*/|\Z)|,(?=\s*[\]}])', re.DOTALL)


def read_word_list(path: Path, language: str = "en", encoding: str | None = None, counts: bool = False) -> list[str]:
    """With `counts`, a word that the list gives a frequency for is returned as `word<TAB>count`."""
    return listed_words(path, read_lines(path, language, encoding or declared_encoding(path)), counts)


def listed_words(path: Path, lines: list[str], counts: bool = False) -> list[str]:
    first = next((line.strip() for line in lines if line.strip()), "")
    if path.suffix.lower() in (".json", ".jsonc") or first in ("{", "["):
        return _json_words(path, "\n".join(lines))
    if path.suffix.lower() in (".yaml", ".yml", ".toml", ".aff"):
        raise InputError(f"{path} holds settings, not a word list; give a file with a word on each line")
    if first.startswith("<"):  # a JetBrains dictionary
        return _xml_words(path, "\n".join(lines))
    if aspell := _ASPELL.fullmatch(first):
        words = [line.strip() for line in lines if line.strip() not in ("", first)]
        return [word.replace(" ", "\t", 1) for word in words] if aspell[1] == "repl" else words
    if first == "OOoUserDict1":  # LibreOffice; a negative dictionary lists forbidden words
        is_positive = "---" in lines and "type: negative" not in lines
        return [line.replace("=", "") for line in lines[lines.index("---") + 1 :]] if is_positive else []
    entries = [(number, entry) for number, line in without_header(lines) if (entry := _COMMENT.sub("", line).rstrip())]
    if entries and entries[0][1].strip().isdecimal():  # a Hunspell dictionary starts with its number of words
        return list(_hunspell_words([entry for _, entry in entries[1:]]))
    return _plain_words(path, [(number, entry.strip()) for number, entry in entries], counts)


def declared_encoding(path: Path) -> str | None:
    """Aspell names a list's encoding in its first line, and Hunspell in the affix file beside it."""
    with suppress(OSError, OptionError):
        declaring = path.with_suffix(".aff") if path.suffix == ".dic" else path
        if declaring.is_file():  # a pipe can be read only once
            with declaring.open("rb") as file:
                head = file.read(1 << 16).decode("latin-1").removeprefix("\xef\xbb\xbf")
            declaration = r"(?m)^SET +(?:microsoft-)?(\S+)" if declaring != path else r"\Apersonal_\S+ \S+ \d+ (\S+)"
            if found := re.search(declaration, head):
                return checked_encoding(found[1])
    return None


def _json_words(path: Path, text: str) -> list[str]:
    """The words of a cspell settings file, or of a bare JSON list."""
    try:
        given = json.loads(_JSON_COMMENT.sub(lambda found: found[1] or "", text))
        keys = ("words", "userWords", "ignoreWords", "cSpell.words")
        words = given if isinstance(given, list) else [word for key in keys for word in given.get(key, ())]
        return [word for entry in words for word in _entry_words(entry.strip(), "")]
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise InputError(f'{path} is not a list of words in JSON; write {{"words": ["one", "two"]}}') from None


def _xml_words(path: Path, text: str) -> list[str]:
    if not (words := re.findall("<w>([^<]*)</w>", text)):
        raise InputError(f"{path} is markup, not a word list; give a file with a word on each line")
    return list(map(html.unescape, words))


def _hunspell_words(entries: list[str]) -> Iterator[str]:
    """Flags and morphology follow a word, and an indented line is a comment. A star forbids a word."""
    for entry in entries:
        if entry[0] not in " \t*" and (word := _HUNSPELL_WORD.match(entry)):
            yield word[0].replace("\\/", "/").strip()


def _plain_words(path: Path, entries: list[tuple[int, str]], counts: bool) -> list[str]:
    """One entry a line, perhaps with a frequency.

    A number after a tab is a frequency, unless other lines have corrections, as in `ten<TAB>10`. A number set off in
    another way is one only if every line has one.
    """
    if entries[1:] and _COUNT_HEADER.search(entries[0][1]) and _COUNT_AFTER.fullmatch(entries[1][1]):
        entries = entries[1:]
    is_tabulated = all(_COUNT_AFTER.fullmatch(entry) for _, entry in entries if "\t" in entry)
    shapes = (_COUNT_AFTER, _COUNT_BEFORE)
    shape = next((shape for shape in shapes if all(shape.fullmatch(entry) for _, entry in entries)), None)
    words = []
    for number, entry in entries:
        if counted := (shape or _COUNT_AFTER).fullmatch(entry) if shape or (is_tabulated and "\t" in entry) else None:
            words.append(counted["word"].split("\t")[0] + f"\t{counted['count'].replace(',', '')}" * counts)
        elif entry.count("\t") > 1:
            raise InputError(f"{path}, line {number} has more than one tab: write a word, or wrong<TAB>right")
        else:
            words += _entry_words(entry, path.suffix)
    return words


def _entry_words(entry: str, suffix: str) -> list[str]:
    if "\t" in entry:
        return [entry]
    if entry.startswith("!") or (suffix == ".dic" and entry.startswith("*")):  # forbidden, by cspell or Hunspell
        return []
    wrong, arrow, right = entry.partition("->")
    if arrow:  # codespell; a comma is followed by further corrections, or by the reason why none is safe
        return [] if "," in right or not right.strip() else [f"{wrong.strip()}\t{right.strip()}"]
    entry = _EITHER_CASE.sub(lambda found: (found[1] or "").lower(), entry)
    if _FLAGGED.fullmatch(entry) and (suffix == ".dic" or not entry[:2].isupper()):
        return [entry.partition("/")[0]]
    # cspell marks words that may be compounded, or match in any case.
    return [_COMPOUND_MARKS.sub("", word.strip()) for word in entry.split(",")]
