"""Download a masked model, convert it once, and cache the result.

A converted folder has a manifest of checksums, as our own models do, and is renamed into place only when complete. One
process converts while the others wait. Once the folder exists, nothing here uses the network.
"""

import hashlib
import json
import os
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from huggingface_hub import constants

from spellchan.errors import ModelError
from spellchan.model.folder import map_files, read_manifest, write_manifest
from spellchan.rescoring.scorers.files import CONFIG, METADATA, TOKENIZER, TOKENIZER_CONFIG, VOCABULARY, WEIGHTS

_CACHE_VERSION = 1  # raise it when the converted files change, so that models are converted again
_SOURCE_FILES = (CONFIG, WEIGHTS, TOKENIZER, TOKENIZER_CONFIG, VOCABULARY)

Converted = tuple[Path, dict[str, memoryview]]


def converted(source: str | Path) -> Converted:
    """The folder and its files, checked. `source` is a folder, or a name on the hub, perhaps with `@revision`."""
    folder = _folder(source)
    with suppress(ModelError):
        return _opened(folder)
    from filelock import FileLock

    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{folder}.lock"):
            with suppress(ModelError):
                return _opened(folder)
            _convert(source, folder)
    except OSError as error:
        variable = "HF_ASSETS_CACHE" if "HF_ASSETS_CACHE" in os.environ else "HF_HOME"
        raise ModelError(
            f"cannot convert {source}: {error.filename or folder.parent}: {error.strerror or error}; "
            f"{variable} can name another place for the cache"
        ) from None
    return _opened(folder)


def converted_identity(source: str | Path) -> tuple[str, list[tuple[int, int]]]:
    """The fingerprint of a model that has been converted, and its files' sizes and checksums. No weights are read."""
    manifest = read_manifest(folder := _folder(source))
    if METADATA not in manifest:
        raise ModelError(f"{folder} has no {METADATA}")
    metadata = json.loads(bytes(map_files(folder, {METADATA: manifest[METADATA]})[METADATA]))
    return metadata["fingerprint"], list(manifest.values())


def _folder(source: str | Path) -> Path:
    return Path(constants.HF_ASSETS_CACHE, "spellchan", _key(source))


def _opened(folder: Path) -> Converted:
    return folder, map_files(folder, read_manifest(folder))


def _key(source: str | Path) -> str:
    """A folder is converted again when its files change."""
    identity: list[object] = [_CACHE_VERSION, str(source)]
    if isinstance(source, Path):
        stats = [(source / name).stat() for name in _SOURCE_FILES if (source / name).is_file()]
        identity += [(stat.st_size, stat.st_mtime_ns) for stat in stats]
    name = re.sub(r"[^A-Za-z0-9]+", "-", Path(source).name.partition("@")[0])[:40]
    return f"{name}-{hashlib.sha256(ascii(identity).encode()).hexdigest()[:16]}"


def _convert(source: str | Path, folder: Path) -> None:
    from spellchan.rescoring.scorers.conversion import convert, read_config

    name = str(source) if isinstance(source, Path) else source.partition("@")[0]
    if isinstance(source, str):
        read_config(_fetch(source, CONFIG), name)  # spares the download of a model that is of no use
        with suppress(FileNotFoundError):
            _fetch(source, TOKENIZER_CONFIG, is_optional=True)
        try:
            _fetch(source, TOKENIZER, is_optional=True)
        except FileNotFoundError:
            _fetch(source, VOCABULARY)
        source = _fetch(source, WEIGHTS)
    elif not (source / WEIGHTS).is_file():
        read_config(source, name)
        raise ModelError(f"{source} has no {WEIGHTS}, and no other weights are read; save them as that one file")
    unfinished = folder.with_name(f"{folder.name}.unfinished")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir()
    try:
        convert(source, unfinished, name)
        write_manifest(unfinished)
        shutil.rmtree(folder, ignore_errors=True)
        os.rename(unfinished, folder)
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)


def _fetch(source: str, file: str, *, is_optional: bool = False) -> Path:
    """Returns the folder that has the file."""
    from huggingface_hub import errors, get_hf_file_metadata, hf_hub_download, hf_hub_url, try_to_load_from_cache
    from huggingface_hub.utils import logging

    name, _, given = source.partition("@")
    revision, verbosity = given or None, logging.get_verbosity()
    logging.set_verbosity_error()  # type: ignore[no-untyped-call, unused-ignore]  # it would log each retry
    try:
        if file == WEIGHTS and not isinstance(try_to_load_from_cache(name, file, revision=revision), str):
            size = get_hf_file_metadata(hf_hub_url(name, file, revision=revision)).size or 0
            print(f"spellchan: fetching {name} ({size / 1e6:,.0f} MB) from Hugging Face, once", file=sys.stderr)
        return Path(hf_hub_download(name, file, revision=revision)).parent
    except errors.GatedRepoError:
        raise ModelError(f"{name} is gated on Hugging Face; ask for access there and set HF_TOKEN") from None
    except (errors.RepositoryNotFoundError, errors.RevisionNotFoundError, errors.HFValidationError):
        raise ModelError(f"no model {source!r}: it is no file or folder here, nor open on Hugging Face") from None
    except Exception as error:  # those of the network differ from one release of the library to the next
        # A refusal and a lost connection both raise "not in the local cache", which says nothing about the hub's files.
        is_only_not_here = isinstance(error, errors.LocalEntryNotFoundError)
        is_absent = isinstance(error, errors.EntryNotFoundError) and not is_only_not_here
        is_known_absent = is_only_not_here and try_to_load_from_cache(name, file, revision=revision) is not None
        if is_optional and (is_absent or is_known_absent or (is_only_not_here and constants.HF_HUB_OFFLINE)):
            raise FileNotFoundError(file) from None
        if is_absent:
            raise ModelError(f"{name} has no {file} on Hugging Face; give another model") from None
        if status := _status(error):
            remedy = "if it is gated, ask for access and set HF_TOKEN" if status in (401, 403) else "try again later"
            raise ModelError(f"Hugging Face refused {file} of {name} (status {status}); {remedy}") from None
        if isinstance(error, OSError) and error.errno and error.filename:
            raise
        cause = "HF_HUB_OFFLINE is set" if constants.HF_HUB_OFFLINE else type(error).__name__
        raise ModelError(
            f"cannot fetch {name} from Hugging Face ({cause}); without a network, copy its {CONFIG}, "
            f"{TOKENIZER} and {WEIGHTS} into a folder and give that with --deep-model"
        ) from None
    finally:
        logging.set_verbosity(verbosity)


def _status(error: BaseException | None) -> int | None:
    """The HTTP status of the response that caused this error, if there was one."""
    if error is None:
        return None
    return getattr(getattr(error, "response", None), "status_code", None) or _status(error.__cause__)
