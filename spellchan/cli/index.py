"""`spellchan index`: build or update a search index."""

from pathlib import Path

import click

from spellchan.cli.options import PATH, encoding_option, field_option, model_options, syntax_option
from spellchan.cli.terminal import USER_ERROR, complain, say
from spellchan.cli.wildcards import Files
from spellchan.project.factory import chosen_model
from spellchan.search.indexing import update_index


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH, cls=Files)
@click.option("--out", required=True, type=PATH, metavar="FILE", help="The index, which is made or updated.")
@click.option("--lines", is_flag=True, help="Make each line a document.")
@field_option
@model_options
@syntax_option
@encoding_option
def index(
    paths: tuple[Path, ...],
    out: Path,
    lines: bool,
    field: str | None,
    lang: str | None,
    model: Path | None,
    encoding: str | None,
    syntax: str | None,
) -> int:
    """Index files and folders for `search`.

    Run it again to add and update files, and to drop those that no longer exist. No document is changed.
    """
    source = chosen_model(lang, model)
    done = update_index(out, paths, lang_or_path=source, lines=lines, field=field, encoding=encoding, syntax=syntax)
    for message in (*done.notices, *done.failures):
        complain(message)
    summary = f"{done.added} added, {done.updated} updated, {done.removed} removed, {done.unchanged} unchanged"
    if not done.failures or done.added + done.updated + done.removed + done.unchanged:
        say(f"Files in {out}: {summary}")
    return USER_ERROR if done.failures else 0
