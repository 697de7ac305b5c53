"""An object a file."""

from spellchan.cli.options import print_json
from spellchan.cli.reports import Place, Report
from spellchan.documents.checking import Review
from spellchan.text.lines import Lines


class Json(Report):
    def add(self, name: str, review: Review) -> None:
        result = review.result
        plain, lines = result.to_dict(), Lines(result.text if result.edits else "")
        places = (Place.of(edit, lines) for edit in result.edits)
        edits = [edit | {"line": at.line, "column": at.column} for edit, at in zip(plain["edits"], places, strict=True)]
        print_json({"path": name, "edits": edits, "unknown": plain["unknown"]})
