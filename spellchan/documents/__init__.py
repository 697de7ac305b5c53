"""Users' files: finding them, decoding them, extracting their prose and checking it. Start at `checker.py`."""

from spellchan.documents.checker import check_text
from spellchan.documents.project_check import check_files

__all__ = ["check_files", "check_text"]
