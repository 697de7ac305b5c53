import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from spellchan.cli.options import PATH, corrector_options, encoding_option, json_option, syntax_option
from spellchan.cli.reports import OUTPUT_FORMATS, Report, report_named
from spellchan.cli.terminal import USER_ERROR, complain
from spellchan.corrector import Corrector
from spellchan.documents.discovery import find_documents, is_document
from spellchan.documents.document import Document, Review
from spellchan.documents.encoding.reading import read_text
from spellchan.documents.project_check import check_project
from spellchan.errors import InputError
from spellchan.project.bounds import Bounds, leaves_project
from spellchan.project.ignoring import Ignoring
from spellchan.project.settings import ProjectSettings, SettingsFinder
from spellchan.system.cores import usable_cores
from spellchan.system.pipes import open_with_timeout

_FOUND_EDITS = 1
_MOST_JOBS = 8
_STANDARD_INPUT = Path("-")


@click.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=PATH)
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
@syntax_option
@click.option("--markdown", "is_markdown", is_flag=True, help="The same as --syntax markdown.")
@encoding_option
@corrector_options(by_project=True)
def check(corrector_for: Callable[[ProjectSettings], Corrector], paths: tuple[Path, ...], **asked: Any) -> int:
    """List the edits that files need; exit 1 if any are left to make.

    A folder stands for the documents in it, and - for standard input. The words that the files use throughout are
    taken as meant, so give all of a project's. Settings come from the nearest spellchan.toml, or from
    [tool.spellchan] in pyproject.toml.
    """
    _refuse_conflicts(paths, asked)
    run = _Run(paths, asked)
    # All settings are read before any file is written.
    projects = [(settings, corrector_for(settings), files) for settings, files in run.projects(paths)]
    for settings, corrector, files in projects:
        for path, review in run.reviews(settings, corrector, files):
            run.report.add(str(path), review)
            run.left += len(review.findings)
            if run.fixer and review.findings:
                try:
                    run.left -= run.fixer.fix(path, review, settings, corrector.language)
                except InputError as error:
                    run.fail(str(error))
    run.report.close()
    if run.fixer:
        run.fixer.close(run.left)
    return USER_ERROR if run.has_failed else _FOUND_EDITS if run.left and not asked["unknown"] else 0


def _refuse_conflicts(paths: tuple[Path, ...], asked: dict[str, Any]) -> None:
    if asked["as_json"] and asked["output_format"] not in (None, "json"):
        raise click.UsageError("Give --json or --output-format, not both.")
    if asked["is_markdown"] and asked["syntax"] not in (None, "markdown"):
        raise click.UsageError("Give --markdown or --syntax, not both.")
    asked["output_format"] = "json" if asked["as_json"] else asked["output_format"] or "text"
    asked["syntax"] = "markdown" if asked["is_markdown"] else asked["syntax"]
    output = "--json" if asked["as_json"] else f"--output-format {asked['output_format']}"
    modes = [f"--{mode}" for mode in ("diff", "unknown", "interactive", "write") if asked[mode]]
    modes = ["--interactive"] if modes == ["--interactive", "--write"] else modes
    outputs = {"--write": OUTPUT_FORMATS, "--unknown": ("text", "json")}
    if len(modes) > 1 or (modes and asked["output_format"] not in outputs.get(modes[0], ("text",))):
        raise click.UsageError(f"Give {modes[0]} or {[*modes, output][1]}, not both.")
    if (asked["write"] or asked["interactive"]) and _STANDARD_INPUT in paths:
        raise click.UsageError(f"{modes[0]} needs files; to mend standard input, use spellchan correct.")


def _tell_of_link_out(path: Path, settings: ProjectSettings) -> None:
    if leaves_project(path, settings):
        complain(f"{path} leads out of the project by a link, to {os.path.realpath(path)}")


class _Run:
    def __init__(self, paths: tuple[Path, ...], asked: dict[str, Any]) -> None:
        self._asked, self.left, self.has_failed = asked, 0, False
        self.report, self.fixer, self._bounds = self._report(), None, Bounds(paths)
        if asked["write"] or asked["interactive"]:
            from spellchan.cli.fixing import Fixer

            self.fixer = Fixer(asked["interactive"], self._bounds, asked["syntax"], asked["encoding"])

    def fail(self, message: str) -> None:
        self.has_failed = True
        complain(message)
        self.report.fail(message)

    def projects(self, paths: tuple[Path, ...]) -> list[tuple[ProjectSettings, list[Path]]]:
        """The files to check, by their settings."""
        finder, projects = SettingsFinder(), dict[Path | None, tuple[ProjectSettings, list[Path]]]()
        ignoring = Ignoring(finder, paths, complain)

        def is_passed_over(path: Path, is_folder: bool) -> bool:
            if ignoring.is_passed_over(path, is_folder):
                return True
            if fault := self._bounds.link_fault(path, finder.of_file(path)):
                (self.fail if self.fixer else complain)(fault)
            return bool(fault)

        wanted = [path for path in paths if path == _STANDARD_INPUT or self._is_wanted(path, ignoring, finder)]
        for path in find_documents(wanted, complain, is_passed_over, self.fail):
            settings = finder.of_file(path)
            projects.setdefault(settings.path, (settings, []))[1].append(path)
        for settings, _ in projects.values():
            for path in filter(None, (settings.path, *settings.word_files)):
                _tell_of_link_out(path, settings)
        self.has_failed |= bool(wanted) and not projects
        return list(projects.values())

    def _is_wanted(self, path: Path, ignoring: Ignoring, finder: SettingsFinder) -> bool:
        """For a path that was named, though perhaps only by a shell's pattern."""
        if not os.path.exists(path):  # which reading it will say
            return True
        if ignoring.is_excluded(path, path.is_dir()):
            complain(f"{path} is excluded by the settings, and was not checked")
            return False
        if is_document(path) and not (path.is_file() or path.is_dir() or (path.is_fifo() and not path.is_symlink())):
            self.fail(f"{path} is no regular file, and was not read")
            return False
        _tell_of_link_out(path, finder.of_file(path))
        return True

    def reviews(
        self, settings: ProjectSettings, corrector: Corrector, files: list[Path]
    ) -> Iterator[tuple[Path, Review]]:
        language, syntax, encoding = corrector.language, self._asked["syntax"], self._asked["encoding"]
        others: Iterator[Document] = iter(())
        if folder := self._asked["learn_from"]:
            from spellchan.project.neighbours import neighbours

            others = (document for _, document in neighbours(folder, settings, language, without=files))

        def read(path: Path) -> Document:
            if path == _STANDARD_INPUT:
                from spellchan.cli.streams import input_pieces

                return Document.of("".join(input_pieces(language, encoding)), syntax=syntax)
            return Document.of(read_text(path, language, encoding, opener=open_with_timeout), str(path), syntax)

        for outcome in check_project(corrector, files, read, others, min(usable_cores(), _MOST_JOBS)):
            if isinstance(outcome, InputError):
                self.fail(str(outcome))
                continue
            for notice in outcome.notices:
                complain(f"{outcome.path} {notice}")
            yield outcome.path, outcome.review

    def _report(self) -> Report:
        if self._asked["unknown"]:
            from spellchan.cli.reports.unknown import Unknown

            return Unknown(self._asked["output_format"] == "json")
        if self._asked["interactive"]:
            return Report()
        return report_named("diff" if self._asked["diff"] else self._asked["output_format"])
