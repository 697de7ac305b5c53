"""Replace a file's contents so that it is never left half written, and keeps its owner, permissions and links."""

import errno
import os
import shutil
import sys
import tempfile
from pathlib import Path


class ChangedMeanwhile(Exception):
    """The file no longer holds what the new contents were made from."""


def replace_contents(path: Path, old: bytes, new: bytes) -> None:
    """Write a temporary copy with the file's owner and permissions, and rename it over the file or a link's target.

    A rename would separate a file from its hard links, and on Windows from its access rights and attributes, and only
    root may give a copy to another user. Such a file is written in place instead, while the copy holds the old contents
    as a backup.
    """
    path = path.resolve()
    if not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222:  # root may write anything
        raise PermissionError(errno.EACCES, "it is read-only")
    handle, name = tempfile.mkstemp(prefix=f".{path.name[:50]}.", suffix=".spellchan", dir=path.parent)
    os.close(handle)
    copy, is_only_copy = Path(name), False
    try:
        is_renamed = sys.platform != "win32" and path.stat().st_nlink == 1 and _pass_on_owner(path, copy)
        _write(copy, new if is_renamed else old)
        shutil.copystat(path, copy)
        os.utime(copy)
        if path.read_bytes() != old:
            raise ChangedMeanwhile
        if is_renamed:
            copy.replace(path)
            return
        path.open("r+b").close()  # if another program has locked it, fail while it needs no restoring
        is_only_copy = True
        try:
            _write(path, new)
        except BaseException:
            _write(path, old)
            is_only_copy = False
            raise
        is_only_copy = False
    finally:
        if not is_only_copy:
            copy.unlink(missing_ok=True)


def _pass_on_owner(path: Path, copy: Path) -> bool:
    wanted, given = path.stat(), copy.stat()
    try:
        if (wanted.st_uid, wanted.st_gid) != (given.st_uid, given.st_gid):
            os.chown(copy, wanted.st_uid, wanted.st_gid)
    except PermissionError:
        return False
    return True


def _write(path: Path, data: bytes) -> None:
    with path.open("r+b") as file:
        file.write(data)
        file.truncate()
        file.flush()
        os.fsync(file.fileno())
