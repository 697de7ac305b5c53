"""Expand wildcards in the names of files on Windows, whose shells leave that to each program.

Click can do it for all arguments, but would then also change the text to correct, or a query with a wildcard.
"""

import glob
import os
import sys
from typing import Any

import click


class Files(click.Argument):
    """An argument that takes any number of paths."""

    def type_cast_value(self, ctx: click.Context, value: Any) -> Any:
        if sys.platform == "win32" and isinstance(value, tuple | list):
            value = [name for given in value for name in expanded(str(given))]
        return super().type_cast_value(ctx, value)


def expanded(pattern: str) -> list[str]:
    """The paths that match. No name on Windows has `*` or `?`, but one may have brackets, so those are literal."""
    drive, path = os.path.splitdrive(pattern)  # the drive of a long path has a question mark: \\?\C:
    if "*" not in path and "?" not in path:
        return [pattern]
    rest = path.lstrip("\\/")
    root = drive + path.removesuffix(rest)
    if not (found := glob.glob(rest.replace("[", "[[]"), root_dir=root or None, recursive=True)):
        raise click.UsageError(f"No file matches {pattern}.")
    return [root + name for name in sorted(found)]
