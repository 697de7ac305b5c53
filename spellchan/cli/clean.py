"""`spellchan clean`: correct a collection of OCR files."""

import signal
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from spellchan.batch.decisions import read_decisions
from spellchan.batch.images import ImageFinder
from spellchan.batch.plan import find_inputs, plan
from spellchan.batch.quality import PageCount, stored_pages, write_table
from spellchan.batch.report import report
from spellchan.batch.run import Batch, Summary, size_of
from spellchan.batch.state import RunState
from spellchan.cli.options import PATH, corrector_options, encoding_option, field_option, syntax_option
from spellchan.cli.terminal import complain, say, visible
from spellchan.cli.wildcards import Files
from spellchan.documents.discovery import LOG_NAME
from spellchan.errors import InputError, SpellchanError
from spellchan.evaluation.sets import read_set
from spellchan.project.factory import CheckerFactory
from spellchan.system.cores import usable_cores

_SOME_FILES_FAILED = 1


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH, cls=Files)
@click.option("--out", required=True, type=PATH, metavar="DIR", help="A file keeps its name here, a folder its tree.")
@field_option
@click.option("--dehyphenate", is_flag=True, help="Join words hyphenated across a line end, in text without boxes.")
@click.option("--adapt/--no-adapt", default=True, help="First learn the collection's channel. [default: adapt]")
@click.option("--pairs", type=PATH, metavar="FILE", help="Learn the channel from noisy<TAB>gold rows instead.")
@click.option("--save-channel", type=PATH, metavar="FILE", help="Keep the learned channel, for --channel FILE.")
@click.option("--log", type=PATH, metavar="FILE", help=f"The JSON Lines log of edits. [default: DIR/{LOG_NAME}]")
@click.option("--report", type=PATH, metavar="FILE", help="Write an HTML page for reviewing the edits.")
@click.option("--decisions", type=PATH, multiple=True, metavar="FILE", help="Follow and keep a report's decisions.")
@click.option("--quality", type=PATH, metavar="FILE", help="Write each page's estimated word error rate, as CSV.")
@click.option("--jobs", "-j", type=click.IntRange(min=1), help="Worker processes. [default: one for each core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@syntax_option
@encoding_option
@corrector_options(default_channel="ocr")
def clean(factory: CheckerFactory, paths: tuple[Path, ...], out: Path, **options: Any) -> int:
    """Correct OCR text in batches: PDF, hOCR, ALTO, PAGE, Tesseract's TSV, text, documents or tables.

    Run it again to finish an interrupted run or to redo files that changed. Exits 1 if some file could not be read.
    """
    checker = factory.checker(syntax=options["syntax"], encoding=options["encoding"], field=options["field"])
    started, given = time.perf_counter(), click.get_current_context().params
    adapts = options["adapt"] and given["channel"] == "ocr" and not options["pairs"]
    if options["save_channel"] and not (adapts or options["pairs"]):
        raise click.UsageError("--save-channel needs a channel to be learned, by adapting or from --pairs.")
    log = options["log"] or out / LOG_NAME
    side_files = list(filter(None, (log, options["report"], options["quality"], options["save_channel"])))
    also_read, unread = list(filter(None, (options["pairs"], *options["decisions"], *given["words"]))), list[str]()
    channel, saved = Path(given["channel"]), options["save_channel"]
    if channel.is_file() and not (saved and saved.resolve() == channel.resolve()):  # it may be updated in place
        also_read.append(channel)

    def fail(message: str) -> None:
        unread.append(message)
        complain(message)

    found = find_inputs(paths, out, side_files, bool(options["field"]), complain, fail)
    items = plan(found.items, out, side_files, [*also_read, *found.left_out])
    decisions = read_decisions(options["decisions"])
    if options["pairs"]:
        rows = read_set(options["pairs"], checker.language)
        if all(noisy == gold for noisy, gold in rows):
            raise InputError(f"{options['pairs']} shows no errors to learn from; give noisy<TAB>gold rows")
        checker = replace(checker, corrector=checker.corrector.learn(rows))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    state, jobs = RunState(out), options["jobs"] or usable_cores()
    bar = tqdm(total=sum(map(size_of, items)), unit="B", unit_scale=True, leave=False, disable=None)
    batch = Batch(items, state, checker, log, options["dehyphenate"], bool(options["quality"]), found.packaged)
    batch.advance, batch.warn = bar.update, lambda message: bar.write(visible(f"spellchan: {message}"), sys.stderr)
    try:
        with state.exclusive(), bar:
            if unknown := batch.decide(decisions):
                more = f" and {len(unknown) - 1:,} more files" * (len(unknown) > 1)
                complain(f"there are decisions on {unknown[0]}{more}, which {out} has no output of; they are not kept")
            if adapts:
                bar.set_description("adapting")
                batch.adapt(jobs)
            if options["save_channel"]:
                batch.save_channel(options["save_channel"])
            bar.set_description("cleaning")
            summary = batch.run(jobs, options["scheduler"])
            sources, worst = batch.write_log(), []
            if options["quality"]:
                with batch.guard.side_file(options["quality"]) as file:
                    done = (item.name for item in items if state.receipt(item.name))
                    worst = write_table(((name, page) for name in done for page in stored_pages(state, name)), file)
            if options["report"]:
                bar.set_description("reporting")
                with batch.guard.side_file(options["report"]) as file:
                    file.write(report(state, sources, ImageFinder(found.left_out), batch.warn).encode(errors="replace"))
    except OSError as error:
        place = error.filename or out
        raise SpellchanError(f"cannot write {place}: {error.strerror}; fix that and run again to go on") from None
    summary.failures += unread
    say(_summary_line(summary, time.perf_counter() - started, log))
    if worst:
        say(_worst_line(worst))
    return _SOME_FILES_FAILED if summary.failures or unknown else 0


def _summary_line(summary: Summary, seconds: float, log: Path) -> str:
    files = f"{summary.cleaned:,} file{'s' * (summary.cleaned != 1)}"
    edits = f"{summary.edits:,} edit{'s' * (summary.edits != 1)}"
    parts = [f"Cleaned {files} in {seconds:.1f} s: {edits} in {summary.words:,} words."]
    if summary.unchanged:
        parts.append(f"{summary.unchanged:,} already done.")
    if summary.failures:
        parts.append(f"{len(summary.failures):,} failed.")
    return " ".join([*parts, f"Log: {log}"])


def _worst_line(pages: list[tuple[str, PageCount]]) -> str:
    named = (f"{name} page {page.number} ({page.error_rate:.0%})" for name, page in pages)
    return f"Worst pages, by the estimated share of wrong words: {', '.join(named)}"
