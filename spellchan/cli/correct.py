"""`spellchan correct`: correct a text or standard input."""

import sys
from collections.abc import Iterable
from dataclasses import asdict
from operator import add
from typing import Any

import click

from spellchan.cli.options import (
    corrector_options,
    encoding_option,
    field_option,
    json_option,
    learn_option,
    print_json,
    syntax_option,
)
from spellchan.cli.streams import arrived_lines, input_blocks, input_pieces, with_head
from spellchan.cli.terminal import complain
from spellchan.correction.results import Explanation, RescoredCandidate
from spellchan.documents.checker import Checker, is_bare_text
from spellchan.documents.document import Document
from spellchan.documents.passages import Format
from spellchan.project.factory import CheckerFactory


@click.command()
@click.argument("text", required=False)
@click.option("--lines", is_flag=True, help="Treat each line as a text of its own.")
@json_option
@click.option("--explain", is_flag=True, help="Show each edit's candidates, their scores and their alignment.")
@learn_option
@field_option
@syntax_option
@encoding_option
@corrector_options()
def correct(
    factory: CheckerFactory, text: str | None, lines: bool, as_json: bool, explain: bool, **options: Any
) -> None:
    """Correct TEXT, or standard input."""
    checker = factory.checker(syntax=options["syntax"] or ("text" if lines else None), encoding=options["encoding"])
    if options["learn_from"]:
        from spellchan.project.catalogue import learned_usage

        checker = checker.with_usage(
            learned_usage(factory.checker(), options["learn_from"], options["field"], complain)
        )
    format, groups = _texts(checker, text, lines, as_json)
    told = set[str]()
    for index, group in enumerate(filter(None, groups)):
        texts, endings = zip(*group, strict=True)
        # The first block stands for the whole input. A single line is too little for that.
        is_sample = not (lines or index)
        notices = (
            checker.notices(Document(texts[0], format).passages)
            if is_sample
            else checker.routing_notices(texts, format)
        )
        for notice in notices:
            if notice not in told:
                complain(f"the input {notice}")
                told.add(notice)
        if not (as_json or explain):
            sys.stdout.writelines(map(add, checker.correct_many(texts, format, complain), endings))
            continue
        for result in checker.check_many(texts, format, complain):
            explanations = checker.explain(Document(result.text, format)) if explain and result.edits else []
            if as_json:
                print_json(result.to_dict() | ({"explanations": list(map(asdict, explanations))} if explain else {}))
            else:
                print(result.corrected.rstrip("\r\n"))
                sys.stdout.writelines(map(_explanation, explanations))


def _texts(
    checker: Checker, text: str | None, lines: bool, as_json: bool
) -> tuple[Format, Iterable[list[tuple[str, str]]]]:
    """The input's format and its texts, each with what to print after it. Texts that arrived together form a group."""
    if text is not None and text != "-":
        whole = [[(text, "\n" * (text[-1:] != "\n"))]]
        groups = arrived_lines(iter([text.removesuffix("\n") + "\n"])) if lines else whole
        return checker.format(text), groups
    pieces = input_pieces(checker.language, checker.encoding)
    if lines:
        return checker.format(""), arrived_lines(pieces)
    head, pieces = with_head(pieces)
    format = checker.format(head)
    # JSON is one object, whose offsets count from the start of the input.
    blocks = input_blocks(pieces) if is_bare_text(head, format) and not as_json else ["".join(pieces)]
    return format, ([(block, "")] for block in blocks)


def _explanation(explanation: Explanation) -> str:
    edit = explanation.edit
    rows = [
        f"\n  {edit.start}-{edit.end}  {edit.original!r} → {edit.replacement!r}  {edit.kind}, {edit.confidence:.3f}"
    ]
    width = max([9, *(len(" ".join(candidate.text.split())) for candidate in explanation.candidates)])
    deep = "  second pass" * any(isinstance(candidate, RescoredCandidate) for candidate in explanation.candidates)
    if explanation.candidates:
        rows.append(f"    {'candidate':{width}}  probability  channel  language model{deep}  alignment")
    for candidate in explanation.candidates:
        alignment = "".join(meant if meant == seen else f"[{meant}→{seen}]" for meant, seen in candidate.alignment)
        score = f"{candidate.second_pass:.2f}" if isinstance(candidate, RescoredCandidate) else ""
        rows.append(
            f"    {' '.join(candidate.text.split()):{width}}  {candidate.probability:11.3f}  {candidate.channel:7.2f}"
            f"  {candidate.language_model:14.2f}{score.rjust(len(deep))}  {' '.join(alignment.split())}"
        )
    return "\n".join(rows) + "\n"
