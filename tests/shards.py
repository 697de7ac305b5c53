"""Ways to read a project's files, in a module that a spawned process can import."""

import os
from pathlib import Path

from spellchan.documents.document import Document
from spellchan.documents.encoding.reading import read_text


def read(before_reading, path):
    before_reading(path)
    return Document.of(read_text(path), str(path))


def note_process(path):
    Path(f"{os.getpid()}.pid").touch()


def die_unless_in(parent, path):
    if os.getpid() != parent:
        os._exit(9)
