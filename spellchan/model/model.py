"""The parts of an opened model. They never change, so all correctors and threads of a process share them."""

import json
import os
import sys
import threading
import weakref
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from spellchan.errors import ModelError
from spellchan.lexicon.lexicon import Lexicon
from spellchan.lexicon.phonetic import SOUND_KEYS
from spellchan.lexicon.tables import Tables
from spellchan.lm.context import ContextModel
from spellchan.lm.scorer import NgramModel
from spellchan.lm.sentence import SentenceModel
from spellchan.model.folder import MANIFEST, SETTINGS, damaged, is_shipped, locate, map_files, read_manifest
from spellchan.model.tables import read_tables
from spellchan.model.upgrading import upgraded

T = TypeVar("T")
LanguageModel = TypeVar("LanguageModel", NgramModel, ContextModel, SentenceModel)

LEXICON = "lexicon.tables"
CHANNELS = "channels.tables"
WORD_MODEL = "words.klm"
LETTER_MODEL = "letters.klm"
CONTEXT_MODEL = "context.tables"  # optional
SENTENCE_MODEL = "sentence.tables"  # optional

_ANY_VECTOR = 1 << 16  # without a context model, any 16-bit row number is valid


class Model:
    def __init__(self, folder: Path, is_mapped: bool = True) -> None:
        manifest = read_manifest(folder)
        for name in (SETTINGS, LEXICON, CHANNELS, WORD_MODEL, LETTER_MODEL):
            if name not in manifest:
                raise ModelError(f"{folder / MANIFEST} does not list {name}; copy or train the model again")
        files = map_files(folder, manifest)
        # Windows neither deletes nor renames a mapped file, and `train` may replace any model but the shipped ones.
        if not is_mapped or (sys.platform == "win32" and not is_shipped(folder)):
            files = {name: memoryview(bytes(data)) for name, data in files.items()}
        self.folder = folder
        self._shared: dict[object, Any] = {}
        self.checksum = zlib.crc32(repr(sorted(manifest.items())).encode())
        # Anyone can make a checksum match, and a repository's settings can name a model. So all but the shipped ones
        # are validated before the compiled code, which trusts its tables, sees them.
        self._is_shipped = is_shipped(folder)
        with self.reading(SETTINGS):
            self.settings = self._settings(files[SETTINGS])
            self.sound_key = SOUND_KEYS[self.settings["sound_key"]]
        with self.reading(WORD_MODEL):
            self.word_model = self._validated(NgramModel(files[WORD_MODEL]))
        with self.reading(LETTER_MODEL):
            self.letter_model = self._validated(NgramModel(files[LETTER_MODEL]))
        with self.reading(CONTEXT_MODEL):
            context = files.get(CONTEXT_MODEL)
            self.context_model = None if context is None else self._validated(ContextModel(read_tables(context)))
        with self.reading(SENTENCE_MODEL):
            self.sentence_model = self._sentence_model(files.get(SENTENCE_MODEL))
        with self.reading(LEXICON):
            self.lexicon = self._lexicon(read_tables(files[LEXICON]))
        with self.reading(CHANNELS):
            self.channel_tables = read_tables(files[CHANNELS])

    @contextmanager
    def reading(self, name: str = "") -> Iterator[None]:
        """Turn the exceptions that invalid data causes into a ModelError that names the model, or its file `name`."""
        try:
            yield
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
            if self._is_shipped:
                raise
            raise damaged(self.folder / name, error) from None

    def _settings(self, data: memoryview) -> dict[str, Any]:
        settings = json.loads(bytes(data))
        if not self._is_shipped:
            from spellchan.model.schema import validate_settings

            validate_settings(settings)
        return upgraded(settings)

    def _validated(self, language_model: LanguageModel) -> LanguageModel:
        if not self._is_shipped:
            language_model.validate()
        return language_model

    def _sentence_model(self, data: memoryview | None) -> SentenceModel | None:
        if data is None:
            return None
        sentence_model = self._validated(SentenceModel(read_tables(data)))
        shared = 0 if self.context_model is None else len(self.context_model)
        if sentence_model.index is None and len(sentence_model) != shared:
            raise ValueError(f"its words are not those of {CONTEXT_MODEL}")
        return sentence_model

    def _lexicon(self, tables: Tables) -> Lexicon:
        if not self._is_shipped:
            from spellchan.lexicon.validation import validate_lexicon

            validate_lexicon(tables, _ANY_VECTOR if self.context_model is None else len(self.context_model))
        return Lexicon(tables)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled as its path, so that a worker process maps the files itself."""
        return open_model, (self.folder,)

    def shared(self, key: object, make: Callable[[], T]) -> T:
        """Cache an object that depends on the model alone. Two threads may both make it, which does no harm."""
        if key not in self._shared:
            self._shared[key] = make()
        part: T = self._shared[key]
        return part


_opened: weakref.WeakValueDictionary[object, Model] = weakref.WeakValueDictionary()
_opening = threading.Lock()


def open_model(lang_or_path: str | os.PathLike[str], *, is_mapped: bool = True) -> Model:
    """Open a model, or return the one already open if none of its files has changed since.

    With `is_mapped=False` the files are copied into memory, for a folder that is about to go.
    """
    folder = locate(lang_or_path)
    try:
        stats = [(name, (folder / name).stat()) for name in os.listdir(folder)]
    except OSError as error:
        raise ModelError(f"cannot read the model in {folder}: {error.strerror}") from None
    key = (
        folder,
        *sorted((name, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns) for name, stat in stats),
    )
    with _opening:
        model = _opened.get(key)
        if model is None:
            model = _opened[key] = Model(folder, is_mapped)
        return model
