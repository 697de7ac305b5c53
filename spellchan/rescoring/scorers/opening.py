"""Resolve the model that the user names, and open its scorer. Its libraries are imported only then."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from spellchan.errors import ModelError, OptionError
from spellchan.rescoring.scorers.caching import CachedScorer, score_cache
from spellchan.rescoring.scorers.scorer import Scorer

if TYPE_CHECKING:
    from spellchan.rescoring.scorers.deferred import DeferredScorer

_REVISIONS = {
    "FacebookAI/roberta-base": "e2da8e2f811d1448a5b465c236feacd80ffbac7b",
    "FacebookAI/xlm-roberta-base": "e73636d4f797dec63c3081bb6ed5c7b0bb3f2089",
    "google-bert/bert-base-chinese": "8f23c25b06e129b6c986331a13d8d025a92cf0ea",
    "google-bert/bert-base-german-cased": "0b061b4f7ce140d10dce6b6bd8a77da8ec80931b",
}
_HUB_NAME = re.compile(r"(?:\w[\w.-]*/)?\w[\w.-]*(?:@\w[\w./-]*)?", re.ASCII)
_FILE_ENDINGS = (".klm", ".arpa", ".bin", ".binary", ".gz", ".lm", ".safetensors")

_lock = threading.Lock()


def model_name(given: str | os.PathLike[str]) -> str:
    """An absolute path, or else a name on the Hugging Face Hub. What looks like a path is never sent there."""
    name = os.fspath(given)
    if name.endswith(".safetensors") and os.path.isfile(name):
        raise ModelError(f"{name} is only a model's weights: give the folder that holds it")
    if os.path.exists(name):
        return os.path.abspath(name)
    is_path = not isinstance(given, str) or name.endswith(_FILE_ENDINGS) or os.path.isdir(os.path.dirname(name))
    if is_path or not _HUB_NAME.fullmatch(name):
        raise ModelError(f"no model {name!r}: give a name on Hugging Face, a masked model's folder or a KenLM file")
    return name


def pinned(name: str) -> str:
    """The name with its revision, if it is one of the models that the second pass's weights were fitted to."""
    return next((f"{full}@{commit}" for full, commit in _REVISIONS.items() if name in (full, Path(full).name)), name)


def scorer_for(name: str) -> Scorer:
    """`open_scorer`, behind the cache of scores if one is in use. A masked model is then loaded at the first miss."""
    if not (cache := score_cache.get()):
        return open_scorer(name)
    if not (deferred := _deferred(name)):
        scorer = open_scorer(name)  # which converts a masked model, or says what is wrong
        if not (deferred := _deferred(name)):
            return CachedScorer(scorer, cache)
    return CachedScorer(deferred, cache, deferred.variant)


def open_scorer(name: str) -> Scorer:
    """`name` is as `model_name` gives it. All correctors of a process share the scorer, until its files change."""
    if os.path.isabs(name):
        path = Path(model_name(name))
        try:
            stamps = [
                file.stat().st_mtime_ns for file in (path.iterdir() if path.is_dir() else [path]) if file.exists()
            ]
        except OSError as error:
            raise ModelError(f"cannot read {path}: {error.strerror}") from None
        source: str | Path = path
    else:
        source, stamps = pinned(name), []
    with _lock:
        return _opened(source, *sorted(stamps))


def check_libraries() -> None:
    """Raise an error if masked language models cannot be run here."""
    with _needing_extra("deep"):
        if not (score_cache.get() and _has_libraries()):  # with cached scores they may never have to be imported
            import_module("spellchan.rescoring.scorers.masked")


def _has_libraries() -> bool:
    return all(map(find_spec, ("ctranslate2", "tokenizers")))


def _deferred(name: str) -> "DeferredScorer | None":
    """None unless it is a masked model that has been converted, and can be run."""
    with suppress(ModelError, ImportError, OSError):
        if not os.path.isfile(name) and _has_libraries():
            from spellchan.rescoring.scorers.deferred import DeferredScorer

            return DeferredScorer(Path(name) if os.path.isabs(name) else pinned(name), partial(open_scorer, name))
    return None


@lru_cache(maxsize=4)
def _opened(source: str | Path, *stamps: int) -> Scorer:
    if isinstance(source, Path) and not source.is_dir():
        with _needing_extra("kenlm"):
            from spellchan.rescoring.scorers.ngrams import NgramScorer

            return NgramScorer(source)
    with _needing_extra("deep"):
        from spellchan.rescoring.scorers.masked import MaskedScorer

        return MaskedScorer(source)


@contextmanager
def _needing_extra(extra: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise OptionError(
            f'the second pass needs {error.name}: install spellchan with its {extra} extra: pip install ".[{extra}]"'
        ) from None
