"""Run `clean` on one file, and undo it by its log."""

import json
import re

from spellchan.cli import main


def undo(text, records):
    pieces, done, shift = [], 0, 0
    for position, old, new in sorted(change for record in records for change in record["changes"]):
        pieces += (text[done : position + shift], old)
        done, shift = position + shift + len(new), shift + len(new) - len(old)
    return "".join(pieces) + text[done:]


def clean(folder, name, data, *flags):
    (folder / name).write_bytes(data)
    status = main(["clean", str(folder / name), "--out", str(folder / "out"), "--no-adapt", "--jobs=1", *flags])
    log = [json.loads(line) for line in (folder / "out/spellchan-edits.jsonl").read_text().splitlines()]
    return (folder / "out" / name).read_bytes() if status == 0 else None, log


def cleaned(folder, name, text, *flags):
    """The output's text, without PAGE's record of the step. Its log has to undo it exactly."""
    data, log = clean(folder, name, text.encode(), *flags)
    assert undo(data.decode(), [record for record in log if record["file"] == name]) == text
    return re.sub('<MetadataItem type="processingStep"[^>]*"spellchan [^>]*>', "", data.decode())
