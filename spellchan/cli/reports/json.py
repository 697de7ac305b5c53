"""One JSON object for each file."""

from dataclasses import replace

from spellchan.cli.options import print_json
from spellchan.cli.reports import Report
from spellchan.documents.document import Review


class JsonReport(Report):
    def add(self, name: str, review: Review) -> None:
        """For a layout file, `edits` are all the changes to its markup, which only work together; else the findings."""
        result, obstacles = review.result, review.obstacles
        if review.findings and (review.document.format.is_extracted or not review.document.has_layout):
            result = replace(result, edits=tuple(review.findings))
        plain, locations = result.to_dict(), review.locations([edit.start for edit in result.edits])
        edits = [edit | at.as_json() for edit, at in zip(plain["edits"], locations, strict=True)]
        for edit, obstacle in zip(edits, obstacles, strict=False):
            edit |= {"unmade": obstacle} if obstacle else {}
        print_json({"path": name, "edits": edits, "unknown": plain["unknown"]})
