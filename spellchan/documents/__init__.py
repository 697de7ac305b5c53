"""Users' files: finding them, their encodings, and where in each format the prose is."""

from spellchan.documents.document import check_text
from spellchan.documents.project_check import check_files

__all__ = ["check_files", "check_text"]
