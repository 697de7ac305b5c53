"""Tell a legacy code page from the bytes alone, also for a few words, where statistical detectors guess.

Any bytes decode as some characters, but only in the right code page do those stand as they do in writing: accents
beside plain letters, Cyrillic in whole words with no capital inside, Han characters from among the common ones.
"""

import codecs
import re
from collections.abc import Callable

from spellchan.text.patterns import pattern

_LONG = 120  # bytes beyond ASCII, which are enough for charset-normalizer
_LEAST_SHARE = 0.75  # of characters in place, to believe in a script other than the corrector's
_OWN_SCRIPT_LEAD, _USUAL_PAGE_LEAD = 0.1, 0.15

_BEYOND_ASCII = pattern("[^\0-\x7f]")
_SIGNS = "’‘“”„–—…•£€°©®§«»\xa0"
_ACCENTED = "éèêëàâäáãåæçíîïñóôöøúûüßœ"
_WESTERN = pattern(
    rf"[{_SIGNS}½¼¾×±µ·¿¡™²]|(?:(?<=[A-Za-z])[{_ACCENTED}]{{1,2}}|(?<!\w)[{_ACCENTED}{_ACCENTED[:-2].upper()}]{{1,2}}(?=[A-Za-z])"
    rf"|(?<=[A-Z])[{_ACCENTED[:-2].upper()}]|(?<!\w)[àéèÀ](?!\w))(?![^\W\0-\x7f])"
)
_CYRILLIC_WORD = pattern(r"(?<!\w)(?:[А-ЯЁ]?[а-яёіїє]+|[А-ЯЁ]+)(?!\w)")
_COMMON_CYRILLIC = frozenset("оеаинтсрвлкмдпуяыьгзбч")


def likeliest_code_page(data: bytes, language: str) -> str | None:
    """None if the bytes are whole words in no script that can be told."""
    own = _SCRIPTS.get(language) or _MORE_SCRIPTS.get(language, _SCRIPTS["en"])
    shares, scores = {}, {}
    for script in dict.fromkeys([*_SCRIPTS.values(), own]):
        for code_page in script[0]:
            if text := try_decoding(data[: 1 << 16], code_page):
                shares[code_page] = script[1](text, code_page) / max(len(_BEYOND_ASCII.findall(text)), 1)
                lead = _OWN_SCRIPT_LEAD * (script is own) + _USUAL_PAGE_LEAD * (code_page == script[0][0])
                scores[code_page] = shares[code_page] + lead
    best = max(scores, key=scores.__getitem__)
    if best in own[0] and shares[best] >= _LEAST_SHARE:
        return best
    high_words = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", data)))
    if high_words >= _LONG:
        import charset_normalizer

        if guess := charset_normalizer.from_bytes(data).best():
            return guess.encoding
    if shares[best] >= _LEAST_SHARE and (high_words or best in _SCRIPTS["en"][0]):
        return best
    # Bytes that stand alone are odd signs in a text that is otherwise ASCII, and misreading them loses nothing.
    fair = [page for page in own[0] if page in scores and (not high_words or shares[page] >= 0.5)]
    return max(fair, key=scores.__getitem__, default=None if high_words else "latin-1")


def try_decoding(data: bytes, encoding: str) -> str | None:
    try:
        return str(codecs.getincrementaldecoder(encoding)().decode(data))
    except (LookupError, UnicodeError):
        return None


def _western(text: str, code_page: str) -> float:
    return sum(map(len, _WESTERN.findall(text)))


def _cyrillic(text: str, code_page: str) -> float:
    """Small letters of one code page are capitals in another, so words in capitals count for less."""
    words = _CYRILLIC_WORD.findall(text)
    letters = sum(
        (0.8 if word.isupper() else 1) * (1 if letter in _COMMON_CYRILLIC else 0.5)
        for word in words
        for letter in word.lower()
    )
    return letters + sum(map(text.count, _SIGNS + "№"))


def _counter_of(letters: str) -> Callable[[str, str], float]:
    """Small letters are the commoner, and one code page's are often another's capitals."""
    return lambda text, _: (
        sum(map(text.count, letters + _SIGNS)) + 0.8 * sum(map(text.count, set(letters.upper()) - {"I"}))
    )


def _han(text: str, code_page: str) -> float:
    """Both standards put their punctuation and common characters in the rows up to one."""
    last_row, least_cell = (0xC6, 0x40) if code_page == "big5" else (0xD7, 0xA1)
    pairs = (letter.encode(code_page, "replace") for letter in _BEYOND_ASCII.findall(text))
    return sum(len(pair) == 2 and 0xA1 <= pair[0] <= last_row and pair[1] >= least_cell for pair in pairs)


# By language: its code pages, the usual one first, and how many of a text's characters beyond ASCII are in place.
_SCRIPTS: dict[str, tuple[tuple[str, ...], Callable[[str, str], float]]] = {
    "en": (("cp1252", "mac_roman", "cp850"), _western),
    "ru": (("cp1251", "koi8_r", "cp866", "mac_cyrillic"), _cyrillic),
    "zh": (("gb18030", "big5"), _han),
}
# Those of languages that users train. Bytes alone hardly tell them from the Western ones, so the language has to.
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
