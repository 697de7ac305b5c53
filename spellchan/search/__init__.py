"""Tolerant retrieval: find words (`Lookup`) and documents (`Index`) despite their spelling."""

from spellchan.search.edit_distance import Alignment, align
from spellchan.search.index import Answer, Hit, Index
from spellchan.search.indexing import Changes, update_index
from spellchan.search.lookup import Lookup

__all__ = ["Alignment", "Answer", "Changes", "Hit", "Index", "Lookup", "align", "update_index"]
