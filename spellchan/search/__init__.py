"""Find words (`Lookup`) and documents (`Index`) despite their spelling."""

from spellchan.search.comparing import Alignment, align
from spellchan.search.lookup import Lookup

__all__ = ["Alignment", "Lookup", "align"]
