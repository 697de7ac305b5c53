from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from spellchan.cli.options import PATH, corrector_options, encoding_option, json_option, syntax_option
from spellchan.cli.reports import OUTPUT_FORMATS, Report, report_named
from spellchan.cli.terminal import USER_ERROR, complain
from spellchan.corrector import Corrector
from spellchan.documents.checking import Document, Review
from spellchan.documents.encoding import read_text
from spellchan.documents.finding import find_documents
from spellchan.documents.together import check_project
from spellchan.errors import InputError
from spellchan.project.ignoring import Ignoring
from spellchan.project.settings import Settings, SettingsFinder
from spellchan.system.cores import usable_cores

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
def check(corrector_for: Callable[[Settings], Corrector], paths: tuple[Path, ...], **asked: Any) -> int:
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
                    run.fail(error)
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


class _Run:
    def __init__(self, paths: tuple[Path, ...], asked: dict[str, Any]) -> None:
        self._asked, self.left, self.has_failed = asked, 0, False
        self.report, self.fixer = self._report(), None
        if asked["write"] or asked["interactive"]:
            from spellchan.cli.fixing import Fixer

            self.fixer = Fixer(asked["interactive"], paths, asked["syntax"], asked["encoding"])

    def fail(self, error: InputError) -> None:
        self.has_failed = True
        complain(str(error))
        self.report.fail(str(error))

    def projects(self, paths: tuple[Path, ...]) -> list[tuple[Settings, list[Path]]]:
        """The files to check, by their settings."""
        finder, wanted = SettingsFinder(), []
        ignoring, projects = Ignoring(finder), dict[Path | None, tuple[Settings, list[Path]]]()
        for path in paths:
            if path != _STANDARD_INPUT and path.exists() and ignoring.is_excluded(path, path.is_dir()):
                complain(f"{path} is excluded by the settings, and was not checked")
            else:
                wanted.append(path)
        for path in find_documents(wanted, complain, ignoring.is_passed_over):
            settings = finder.of_file(path)
            projects.setdefault(settings.path, (settings, []))[1].append(path)
        self.has_failed = bool(wanted) and not projects
        return list(projects.values())

    def reviews(self, settings: Settings, corrector: Corrector, files: list[Path]) -> Iterator[tuple[Path, Review]]:
        language, syntax, encoding = corrector.language, self._asked["syntax"], self._asked["encoding"]
        others: Iterator[Document] = iter(())
        if folder := self._asked["learn_from"]:
            from spellchan.project.neighbours import neighbours

            others = (document for _, document in neighbours(folder, settings, language, without=files))

        def read(path: Path) -> Document:
            if path == _STANDARD_INPUT:
                from spellchan.cli.streams import input_pieces

                return Document.of("".join(input_pieces(language, encoding)), syntax=syntax)
            return Document.of(read_text(path, language, encoding), str(path), syntax)

        for outcome in check_project(corrector, files, read, others, min(usable_cores(), _MOST_JOBS)):
            if isinstance(outcome, InputError):
                self.fail(outcome)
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
