"""A commit message, as Git gives it to an editor or a hook: without its comments, the diff and the trailers."""

import re
from collections.abc import Iterator

from spellchan.documents.constraints import LineStarts
from spellchan.documents.markup.prose import LINE, ProseBuilder
from spellchan.documents.passages import Format, Passage

# The comments may start with another character, which Git's own lines show.
_GITS_COMMENT = re.compile(r"^([^\w\s]) (?:-+ >8 -+|Please enter .{0,30}message|On branch |Lines starting with)", re.M)
_END = re.compile(r"^(?:\W -+ >8 -+|diff --git )", re.MULTILINE)
_TRAILER = re.compile(r"(?:\w+(?:-\w+)+|Cc|Fixes|Closes|Refs|Link|Bug): \S|\(cherry picked from|This reverts commit ")
_PREFIX = re.compile(r"(?:(?:fixup|squash|amend)! |\[[^\]]*+\] ?|[\w./,-]++(?:\([^()]*+\))?!?: )*+")


class CommitMessage(Format):
    name = "commit message"
    has_far_markup = True

    def passages(self, block: str, first: bool) -> Iterator[Passage]:
        prose, sign = ProseBuilder(block), found[1] if (found := _GITS_COMMENT.search(block)) else "#"
        is_subject = True
        for line in LINE.finditer(block, 0, found.start() if (found := _END.search(block)) else len(block)):
            text, (start, end) = line[1], line.span(1)
            if not text.strip() or _TRAILER.match(text):
                prose.end_paragraph()
            elif text.startswith(("    ", "\t")):
                prose.code_block(start, end)
            elif not text.startswith(sign):
                prefix = _PREFIX.match(block, start, end) if is_subject else None
                prose.text(prefix.end() if prefix else start, end)
                prose.gap("\n\n" if is_subject else "\n")
                is_subject = False
        prose.constrain(LineStarts(block, 0, len(block), has_markers=True))
        yield prose.finished()
