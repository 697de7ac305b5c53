"""Turn the language tags and names found in markup and on command lines into ISO 639 codes."""

import re
from functools import lru_cache

_UNDETERMINED = ("und", "mul", "mis")


@lru_cache(maxsize=256)
def language_code(mark: str) -> str:
    """The two-letter code, where there is one, for en-GB, eng, chi_sim or German. Empty for what names no language."""
    name = re.split("[-_+]", mark.strip())[0]
    if len(name) in (0, 2):
        return name.lower() if name.isalpha() else ""
    if name == "frk":  # Tesseract's name for German in blackletter
        return "de"
    from iso639 import Lang, is_language

    name = name.lower() if len(name) == 3 else name
    if name in _UNDETERMINED or not is_language(name):
        return ""
    language = Lang(name).macro() or Lang(name)
    return str(language.pt1 or language.pt3)
