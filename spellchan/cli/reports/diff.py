"""A unified diff, for `patch -p0`."""

import difflib
import re
import sys

from spellchan.cli.reports import Report
from spellchan.cli.terminal import patch_name
from spellchan.documents.checking import Review


class Diff(Report):
    def add(self, name: str, review: Review) -> None:
        result, name = review.result, patch_name(name)
        before, after = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (result.text, result.corrected))
        for line in difflib.unified_diff(before, after, name, name):
            sys.stdout.write(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n")
