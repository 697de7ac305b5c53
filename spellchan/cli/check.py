"""`spellchan check`: list, or make, the edits that a project's files need."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from spellchan.cli.notices import Notices
from spellchan.cli.options import PATH, code_option, corrector_options, encoding_option, json_option, syntax_option
from spellchan.cli.reports import OUTPUT_FORMATS, Report, report_named
from spellchan.cli.terminal import USER_ERROR, complain
from spellchan.cli.wildcards import Files
from spellchan.documents.checker import Checker
from spellchan.documents.discovery import find_documents, is_document
from spellchan.documents.document import Document, Review
from spellchan.documents.project_check import check_project
from spellchan.errors import InputError
from spellchan.project.bounds import ProjectBounds, leaves_project
from spellchan.project.factory import CheckerFactory
from spellchan.project.ignoring import IgnoreRules
from spellchan.project.neighbours import is_project_text, neighbours
from spellchan.project.settings import OWN_FILE, SHARED_FILE, ProjectSettings, SettingsFinder
from spellchan.system.cores import usable_cores
from spellchan.system.pipes import open_with_timeout

_FOUND_EDITS = 1
_MOST_JOBS = 8
_STANDARD_INPUT = Path("-")


@click.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=PATH, cls=Files)
@click.option("-w", "--write", is_flag=True, help="Make the sure edits, or those of --min-confidence, in the files.")
@click.option("-i", "--interactive", is_flag=True, help="Ask about each edit, and make those that you accept.")
@click.option("--unknown", is_flag=True, help="List the unknown words that were kept, with their counts.")
@click.option("--output-format", type=click.Choice(OUTPUT_FORMATS), help="How to print the edits. [default: text]")
@click.option("--diff", is_flag=True, help="Print the edits as a unified diff.")
@json_option
@click.option(
    "--learn-from",
    type=click.Path(exists=True, path_type=Path),
    metavar="DIR",
    help="Also learn the project's words from the documents in DIR, without checking them.",
)
@code_option
@syntax_option
@click.option("--markdown", "is_markdown", is_flag=True, help="The same as --syntax markdown.")
@encoding_option
@corrector_options(keeps_scores=True)
def check(factory: CheckerFactory, paths: tuple[Path, ...], **options: Any) -> int:
    """List the edits that files need; exit 1 if any are left to make.

    A folder stands for the documents in it, and - for standard input. The words that the files use throughout are
    taken as meant, so give all of a project's. Settings come from the nearest spellchan.toml, or from
    [tool.spellchan] in pyproject.toml.
    """
    _refuse_conflicts(paths, options)
    run = _Run(paths, options)
    # All settings are read before any file is written.
    make_checker = partial(factory.checker, syntax=options["syntax"], encoding=options["encoding"])
    projects = [(settings, make_checker(settings), files) for settings, files in run.projects(paths, factory.code)]
    for settings, checker, files in projects:
        run.report.start_project(checker)
        for path, review in run.reviews(settings, checker, files):
            run.left += len(review.findings)
            try:
                run.report.add(str(path), review)
                if run.fixer and review.findings:
                    run.left -= run.fixer.fix(path, review, settings, checker)
            except InputError as error:
                run.fail(str(error))
    run.report.close()
    for line in run.notices.lines():
        complain(line)
    if run.fixer:
        run.fixer.close(run.left)
    return USER_ERROR if run.has_failed else _FOUND_EDITS if run.left and not options["unknown"] else 0


def _refuse_conflicts(paths: tuple[Path, ...], options: dict[str, Any]) -> None:
    """Also resolves the shorthands --json and --markdown, in `options`."""
    if options["as_json"] and options["output_format"] not in (None, "json"):
        raise click.UsageError("Give --json or --output-format, not both.")
    if options["is_markdown"] and options["syntax"] not in (None, "markdown"):
        raise click.UsageError("Give --markdown or --syntax, not both.")
    options["output_format"] = "json" if options["as_json"] else options["output_format"] or "text"
    options["syntax"] = "markdown" if options["is_markdown"] else options["syntax"]
    output = "--json" if options["as_json"] else f"--output-format {options['output_format']}"
    modes = [f"--{mode}" for mode in ("diff", "unknown", "interactive", "write") if options[mode]]
    modes = ["--interactive"] if modes == ["--interactive", "--write"] else modes
    outputs = {"--write": OUTPUT_FORMATS, "--unknown": ("text", "json")}
    if len(modes) > 1 or (modes and options["output_format"] not in outputs.get(modes[0], ("text",))):
        raise click.UsageError(f"Give {modes[0]} or {[*modes, output][1]}, not both.")
    if (options["write"] or options["interactive"]) and _STANDARD_INPUT in paths:
        raise click.UsageError(f"{modes[0]} needs files; to fix standard input, use spellchan correct.")


def _warn_if_outside(path: Path, settings: ProjectSettings) -> None:
    if leaves_project(path, settings):
        complain(f"{path} leads out of the project by a link, to {os.path.realpath(path)}")


def _read(checker: Checker, path: Path) -> Document:
    if path == _STANDARD_INPUT:
        from spellchan.cli.streams import input_pieces

        return checker.document("".join(input_pieces(checker.language, checker.encoding)))
    return checker.read(path, opener=open_with_timeout)


class _Run:
    def __init__(self, paths: tuple[Path, ...], options: dict[str, Any]) -> None:
        self._options, self.left, self.has_failed = options, 0, False
        self.notices = Notices()
        self.report, self.fixer, self._bounds = self._report(), None, ProjectBounds(paths)
        if options["write"] or options["interactive"]:
            from spellchan.cli.fixing import Fixer

            self.fixer = Fixer(options["interactive"], self._bounds)

    def fail(self, message: str) -> None:
        self.has_failed = True
        complain(message)
        self.report.fail(message)

    def projects(self, paths: tuple[Path, ...], code: bool) -> list[tuple[ProjectSettings, list[Path]]]:
        """The files to check, grouped by their settings."""
        finder, projects = SettingsFinder(), dict[Path | None, tuple[ProjectSettings, list[Path]]]()
        ignoring = IgnoreRules(finder, paths, complain)

        def is_passed_over(path: Path, is_folder: bool) -> bool:
            if ignoring.is_passed_over(path, is_folder):
                return True
            if message := self._bounds.link_error(path, finder.of_file(path)):
                (self.fail if self.fixer else complain)(message)
            return bool(message)

        def is_read(path: Path) -> bool:
            if is_document(path):
                return True
            settings, root = finder.of_file(path), next(folder for folder in folders if path.is_relative_to(folder))
            if is_project_text(path, root, wants_code := code or settings.code):
                return True
            is_no_text = path.name in (OWN_FILE, SHARED_FILE) or path.name.startswith("~$")  # Word's lock files
            if not is_no_text and not ignoring.is_passed_over(path, False):
                self.notices.add_unread(path, wants_code)
            return False

        folders = sorted(filter(Path.is_dir, paths), key=lambda folder: -len(folder.parts))
        wanted = [path for path in paths if path == _STANDARD_INPUT or self._is_wanted(path, ignoring, finder)]
        for path in find_documents(wanted, complain, is_passed_over, self.fail, is_read):
            settings = finder.of_file(path)
            projects.setdefault(settings.path, (settings, []))[1].append(path)
        for settings, _ in projects.values():
            for path in filter(None, (settings.path, *settings.word_files)):
                _warn_if_outside(path, settings)
        self.has_failed |= bool(wanted) and not projects
        return list(projects.values())

    def _is_wanted(self, path: Path, ignoring: IgnoreRules, finder: SettingsFinder) -> bool:
        """Whether to check a path from the command line. It may be there only through a shell's wildcard."""
        if not os.path.exists(path):  # reported when it is read
            return True
        if ignoring.is_excluded(path, path.is_dir()):
            complain(f"{path} is excluded by the settings, and was not checked")
            return False
        if is_document(path) and not (path.is_file() or path.is_dir() or (path.is_fifo() and not path.is_symlink())):
            self.fail(f"{path} is no regular file, and was not read")
            return False
        _warn_if_outside(path, finder.of_file(path))
        return True

    def reviews(self, settings: ProjectSettings, checker: Checker, files: list[Path]) -> Iterator[tuple[Path, Review]]:
        others: Iterator[Document] = iter(())
        if folder := self._options["learn_from"]:
            others = (document for _, document in neighbours(folder, settings, checker, without=files))

        for outcome in check_project(checker, files, partial(_read, checker), others, min(usable_cores(), _MOST_JOBS)):
            if isinstance(outcome, InputError):
                self.fail(str(outcome))
                continue
            for notice in outcome.notices:
                self.notices.add(outcome.path, notice)
            yield outcome.path, outcome.review

    def _report(self) -> Report:
        if self._options["unknown"]:
            from spellchan.cli.reports.unknown import UnknownReport

            return UnknownReport(self._options["output_format"] == "json")
        if self._options["interactive"]:
            return Report()
        return report_named("diff" if self._options["diff"] else self._options["output_format"])
