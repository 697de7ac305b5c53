"""Detect a legacy code page from the bytes alone, even for a few words, which are too few for statistical detectors.

Any bytes decode to some characters, but only the right code page gives plausible ones: accented letters beside plain
ones, Cyrillic in whole words with no capital inside, Han characters from among the common ones. A code page's score is
the share of the non-ASCII characters that are plausible, plus a bonus for the corrector's script and for a script's
usual code page.
"""

import codecs
import re
from collections.abc import Callable

from spellchan.text.patterns import pattern

_ENOUGH_FOR_DETECTOR = 120  # non-ASCII bytes, from which charset-normalizer can be trusted
_MIN_SHARE = 0.75  # of plausible characters, to accept a code page outright
_OWN_SCRIPT_BONUS, _USUAL_PAGE_BONUS = 0.1, 0.15

_NON_ASCII = pattern("[^\0-\x7f]")
_PUNCTUATION = "’‘“”„–—…•£€°©®§«»\xa0"
_ACCENTED = "éèêëàâäáãåæçíîïñóôöøúûüßœ"
_WESTERN = pattern(
    rf"[{_PUNCTUATION}½¼¾×±µ·¿¡™²]|(?:(?<=[A-Za-z])[{_ACCENTED}]{{1,2}}|(?<!\w)[{_ACCENTED}{_ACCENTED[:-2].upper()}]{{1,2}}(?=[A-Za-z])"
    rf"|(?<=[A-Z])[{_ACCENTED[:-2].upper()}]|(?<!\w)[àéèÀ](?!\w))(?![^\W\0-\x7f])"
)
_CYRILLIC_WORD = pattern(r"(?<!\w)(?:[А-ЯЁ]?[а-яёіїє]+|[А-ЯЁ]+)(?!\w)")
_COMMON_CYRILLIC = frozenset("оеаинтсрвлкмдпуяыьгзбч")


def likeliest_code_page(data: bytes, language: str) -> str | None:
    """None if the bytes form whole words, but in no script that can be recognised."""
    own = _SCRIPTS.get(language) or _MORE_SCRIPTS.get(language, _SCRIPTS["en"])
    shares, scores = {}, {}
    for script in dict.fromkeys([*_SCRIPTS.values(), own]):
        for code_page in script[0]:
            if text := try_decoding(data[: 1 << 16], code_page):
                shares[code_page] = script[1](text, code_page) / max(len(_NON_ASCII.findall(text)), 1)
                bonus = _OWN_SCRIPT_BONUS * (script is own) + _USUAL_PAGE_BONUS * (code_page == script[0][0])
                scores[code_page] = shares[code_page] + bonus
    best = max(scores, key=scores.__getitem__)
    if best in own[0] and shares[best] >= _MIN_SHARE:
        return best
    word_bytes = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", data)))
    if word_bytes >= _ENOUGH_FOR_DETECTOR:
        import charset_normalizer

        if guess := charset_normalizer.from_bytes(data).best():
            return guess.encoding
    if shares[best] >= _MIN_SHARE and (word_bytes or best in _SCRIPTS["en"][0]):
        return best
    # Isolated bytes are rare symbols in a text that is otherwise ASCII, and misreading them does no harm.
    plausible = [page for page in own[0] if page in scores and (not word_bytes or shares[page] >= 0.5)]
    return max(plausible, key=scores.__getitem__, default=None if word_bytes else "latin-1")


def try_decoding(data: bytes, encoding: str) -> str | None:
    try:
        return str(codecs.getincrementaldecoder(encoding)().decode(data))
    except (LookupError, UnicodeError):
        return None


def _western(text: str, code_page: str) -> float:
    return sum(map(len, _WESTERN.findall(text)))


def _cyrillic(text: str, code_page: str) -> float:
    """One code page's lower-case letters are another's capitals, so words in capitals count for less."""
    words = _CYRILLIC_WORD.findall(text)
    letters = sum(
        (0.8 if word.isupper() else 1) * (1 if letter in _COMMON_CYRILLIC else 0.5)
        for word in words
        for letter in word.lower()
    )
    return letters + sum(map(text.count, _PUNCTUATION + "№"))


def _counter_of(letters: str) -> Callable[[str, str], float]:
    """Counts these letters. Capitals count for less, since they are often another code page's lower-case letters."""
    return lambda text, _: (
        sum(map(text.count, letters + _PUNCTUATION)) + 0.8 * sum(map(text.count, set(letters.upper()) - {"I"}))
    )


def _han(text: str, code_page: str) -> float:
    """GB 18030 and Big5 both put punctuation and the common characters first, in the rows up to `last_row`."""
    last_row, first_cell = (0xC6, 0x40) if code_page == "big5" else (0xD7, 0xA1)
    pairs = (letter.encode(code_page, "replace") for letter in _NON_ASCII.findall(text))
    return sum(len(pair) == 2 and 0xA1 <= pair[0] <= last_row and pair[1] >= first_cell for pair in pairs)


# By language: its code pages, the usual one first, and a function that counts a text's plausible characters.
_SCRIPTS: dict[str, tuple[tuple[str, ...], Callable[[str, str], float]]] = {
    "en": (("cp1252", "mac_roman", "cp850"), _western),
    "ru": (("cp1251", "koi8_r", "cp866", "mac_cyrillic"), _cyrillic),
    "zh": (("gb18030", "big5"), _han),
}
# For languages that users train. These look much like the Western code pages, so only the language selects them.
_MORE_SCRIPTS = {
    **dict.fromkeys(("uk", "be", "bg", "mk"), _SCRIPTS["ru"]),
    **{
        language: (("cp1250", "iso8859_2"), _counter_of(letters))
        for language, letters in {
            "pl": "ąćęłńóśźż",
            "cs": "áčďéěíňóřšťúůýž",
            "sk": "áäčďéíĺľňóôŕšťúýž",
            "hu": "áéíóöőúüű",
            "ro": "ăâîşţ",
            "hr": "čćđšž",
            "sl": "čšž",
        }.items()
    },
    "tr": (("cp1254",), _counter_of("çğıöşüâ")),
    "el": (("cp1253", "iso8859_7"), _counter_of("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώ")),
    **dict.fromkeys(("lt", "lv"), (("cp1257",), _counter_of("ąčęėįšųūžāēģīķļņ"))),
}
