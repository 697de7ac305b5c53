# The class of each character, given a language's alphabet.

import unicodedata

SYMBOL_SIGN = "\ufffc"  # stands for a formula or the like: it is a token of its sentence, but has no letters

cdef dict SIGNS = {
    **dict.fromkeys("\n\r\x0b\x0c\x85\u2028\u2029", NEWLINE),
    **dict.fromkeys("—–―…", DASH),
    **dict.fromkeys("'’ʼ", APOSTROPHE),
    **dict.fromkeys("-‐‑¬⸗", HYPHEN),
    **dict.fromkeys(".!?。！？", STOP),
    **dict.fromkeys(",，、", COMMA_SIGN),
    **dict.fromkeys(";:()；：（）", PAUSE_SIGN),
    **dict.fromkeys("/\\@_=<>|#{}^~$%&+", TECHNICAL),
    **dict.fromkeys("\xad\u200b\u200c\u200d\u2060\ufffd´", MARK),
    SYMBOL_SIGN: PROTECTED,
}


cdef int character_class(str letter, str lower, frozenset alphabet) except -1:
    if lower in alphabet:  # vowel signs too, where the script has them
        return LETTER if lower == letter else CAPITAL
    if letter in SIGNS:
        return SIGNS[letter]
    if letter.isspace():
        return SPACE
    if letter.isalpha():
        return FOREIGN
    if letter.isalnum():
        return DIGIT
    if unicodedata.category(letter) in ("Mn", "Mc", "Cs") and letter != "\ufe0f":
        return MARK
    return SYMBOL
