"""One JSON object for each file."""

from dataclasses import replace

from spellchan.cli.options import print_json
from spellchan.cli.reports import Region, Report, page_places
from spellchan.documents.document import Review
from spellchan.text.lines import Lines


class JsonReport(Report):
    def add(self, name: str, review: Review) -> None:
        """For a layout file, `edits` are all the changes to its markup, which only work together; else the findings."""
        result, obstacles = review.result, review.obstacles
        if review.findings and (review.document.is_extracted or not review.document.has_layout):
            result = replace(result, edits=tuple(review.findings))
        plain, lines = result.to_dict(), Lines(result.text if result.edits else "")
        places = (Region.of(edit, lines) for edit in result.edits)
        edits = [edit | {"line": at.line, "column": at.column} for edit, at in zip(plain["edits"], places, strict=True)]
        for edit, obstacle, on_page in zip(edits, obstacles, page_places(review), strict=False):
            edit |= ({"unmade": obstacle} if obstacle else {}) | (on_page._asdict() if on_page else {})
        print_json({"path": name, "edits": edits, "unknown": plain["unknown"]})
