"""Findings as the protocol's diagnostics and code actions.

They are plain JSON values, since a long document has hundreds to send after each keystroke, and pygls's own classes
take many times as long to serialise.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from spellchan.documents.document import Fix, one_line
from spellchan.editors.buffer import Buffer
from spellchan.editors.live import LiveFinding
from spellchan.project.adding import is_addable

QUICK_FIX, FIX_ALL = "quickfix", "source.fixAll.spellchan"
ADD_TO_PROJECT, ADD_TO_USER = "spellchan.addToProject", "spellchan.addToUser"

_ERROR, _WARNING = 1, 2

Json = dict[str, Any]


class EditTarget(NamedTuple):
    """The document to edit. Given a `version`, the editor refuses the edit if the text has changed since."""

    uri: str
    buffer: Buffer
    version: int | None


def diagnostic(finding: LiveFinding, buffer: Buffer) -> Json:
    return {
        "range": buffer.range(finding.start, finding.end),
        "severity": _WARNING,
        "source": "spellchan",
        "code": finding.edit.kind,
        "message": finding.message,
    }


def error_diagnostic(message: str, buffer: Buffer) -> Json:
    """For a document that is not checked. A pop-up alone would vanish, and leave the document looking clean."""
    return {"range": buffer.range(0, 0), "severity": _ERROR, "source": "spellchan", "message": message}


def quick_fixes(finding: LiveFinding, fixes: Iterable[Fix], target: EditTarget, has_project: bool) -> Iterator[Json]:
    uri, buffer, _ = target
    common, word = {"kind": QUICK_FIX, "diagnostics": [diagnostic(finding, buffer)]}, finding.edit.original
    for rank, ((_, edit), splices, obstacle) in enumerate(fixes):
        label = edit.replacement
        title = f"Replace with “{one_line(label)}”" if label else f"Remove “{word.strip()}”"
        if obstacle:
            yield {"title": f"Cannot fix: {obstacle}", **common, "disabled": {"reason": obstacle}}
        else:
            yield {"title": title, **common, "isPreferred": not rank, "edit": _edit(target, splices)}
    if is_addable(word) and finding.edit.kind != "forced":
        for command, whose in [(ADD_TO_PROJECT, "the project's")] * has_project + [(ADD_TO_USER, "your user")]:
            title = f"Add “{word}” to {whose} words"
            yield {"title": title, **common, "command": {"title": title, "command": command, "arguments": [word, uri]}}


def fix_all(splices: Iterable[tuple[int, int, str]], target: EditTarget, kind: str) -> Json:
    return {"title": "Fix all sure errors in this file", "kind": kind, "edit": _edit(target, splices)}


def _edit(target: EditTarget, splices: Iterable[tuple[int, int, str]]) -> Json:
    edits = [{"range": target.buffer.range(start, end), "newText": text} for start, end, text in splices]
    if target.version is None:
        return {"changes": {target.uri: edits}}
    return {"documentChanges": [{"textDocument": {"uri": target.uri, "version": target.version}, "edits": edits}]}
