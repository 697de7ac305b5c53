"""The parts of an opened model. They never change, so all correctors and threads of a process share them."""

import json
import os
import threading
import weakref
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from spellchan.errors import ModelError
from spellchan.lexicon.lexicon import Lexicon
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.lm.context import ContextModel
from spellchan.lm.scorer import NgramModel
from spellchan.model.folder import MANIFEST, SETTINGS, locate, map_files, read_manifest
from spellchan.model.tables import read_tables
from spellchan.model.upgrading import upgraded

T = TypeVar("T")

LEXICON = "lexicon.tables"
CHANNELS = "channels.tables"
WORD_MODEL = "words.klm"
LETTER_MODEL = "letters.klm"
CONTEXT_MODEL = "context.tables"  # optional


class Model:
    def __init__(self, folder: Path) -> None:
        manifest = read_manifest(folder)
        for name in (SETTINGS, LEXICON, CHANNELS, WORD_MODEL, LETTER_MODEL):
            if name not in manifest:
                raise ModelError(f"{folder / MANIFEST} does not list {name}; copy or train the model again")
        files = map_files(folder, manifest)
        self.folder = folder
        self._shared: dict[object, Any] = {}
        self.checksum = zlib.crc32(repr(sorted(manifest.items())).encode())
        self.word_model = NgramModel(files[WORD_MODEL])
        self.letter_model = NgramModel(files[LETTER_MODEL])
        try:
            self.settings: dict[str, Any] = upgraded(json.loads(bytes(files[SETTINGS])))
            self.sound_key = SOUND_KEYS[self.settings["sound_key"]]
            self.lexicon = Lexicon(read_tables(files[LEXICON]))
            self.channel_tables = read_tables(files[CHANNELS])
            self.context_model = ContextModel(read_tables(files[CONTEXT_MODEL])) if CONTEXT_MODEL in files else None
        except (ValueError, LookupError, TypeError) as error:
            raise ModelError(f"{folder} is not a model that this release can read ({error!r})") from None

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker process opens it for itself."""
        return open_model, (self.folder,)

    def shared(self, key: object, make: Callable[[], T]) -> T:
        """A part that depends on the model alone is made once. Two threads may both make it, which does no harm."""
        if key not in self._shared:
            self._shared[key] = make()
        part: T = self._shared[key]
        return part


_opened: weakref.WeakValueDictionary[object, Model] = weakref.WeakValueDictionary()
_opening = threading.Lock()


def open_model(lang_or_path: str | os.PathLike[str]) -> Model:
    """Open a model, or hand out the one in use if none of its files has been touched since."""
    folder = locate(lang_or_path)
    try:
        stats = [(entry.name, entry.stat()) for entry in os.scandir(folder)]
    except OSError as error:
        raise ModelError(f"cannot read the model in {folder}: {error.strerror}") from None
    key = (folder, *sorted((name, stat.st_ino, stat.st_size, stat.st_ctime_ns) for name, stat in stats))
    with _opening:
        model = _opened.get(key)
        if model is None:
            model = _opened[key] = Model(folder)
        return model
