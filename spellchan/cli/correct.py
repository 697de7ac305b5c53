import sys
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import click

from spellchan.cli.options import corrector_options, encoding_option, json_option, print_json, syntax_option
from spellchan.cli.streams import input_blocks, input_pieces, split_lines, with_head
from spellchan.cli.terminal import complain
from spellchan.correction.results import Explanation, Result
from spellchan.corrector import Corrector
from spellchan.documents.checking import Document
from spellchan.documents.formats import HEAD_CHARACTERS, recognise


@click.command()
@click.argument("text", required=False)
@click.option("--lines", is_flag=True, help="Treat each line as a text of its own.")
@json_option
@click.option("--explain", is_flag=True, help="Show each edit's candidates, their scores and their alignment.")
@syntax_option
@encoding_option
@corrector_options()
def correct(corrector: Corrector, text: str | None, lines: bool, as_json: bool, explain: bool, **asked: Any) -> None:
    """Correct TEXT, or standard input."""
    syntax = asked["syntax"] or ("text" if lines else None)
    texts: Iterable[tuple[str, str]]
    if text is not None and text != "-":
        format = recognise(text[:HEAD_CHARACTERS], syntax=syntax)
        texts = split_lines(iter([text.removesuffix("\n") + "\n"])) if lines else [(text, "\n" * (text[-1:] != "\n"))]
    elif lines:
        format, texts = recognise("", syntax=syntax), split_lines(input_pieces(corrector.language, asked["encoding"]))
    else:
        head, pieces = with_head(input_pieces(corrector.language, asked["encoding"]))
        format = recognise(head, syntax=syntax)
        # JSON is one object, whose offsets count from the start of the input.
        texts = (
            (block, "") for block in (["".join(pieces)] if as_json or format.name != "text" else input_blocks(pieces))
        )
    is_noticed = lines  # one line says too little of the input
    for one, ending in texts:
        document = Document(one, format) if format.name != "text" or not is_noticed else None
        if document and not is_noticed:
            for notice in document.notices(corrector):
                complain(f"the text {notice}")
            is_noticed = True
        if format.name == "text" and not (as_json or explain):
            sys.stdout.write(corrector.correct(one) + ending)
            continue
        result, explanations = _checked(corrector, one, None if format.name == "text" else document, explain)
        if as_json:
            print_json(result.to_dict() | ({"explanations": list(map(asdict, explanations))} if explain else {}))
        elif explain:
            print(result.corrected.rstrip("\r\n"))
            sys.stdout.writelines(map(_explanation, explanations))
        else:
            sys.stdout.write(result.corrected + ending)


def _checked(
    corrector: Corrector, text: str, document: Document | None, explain: bool
) -> tuple[Result, list[Explanation]]:
    if document:
        return document.check(corrector), document.explain(corrector) if explain else []
    return corrector.check(text), corrector.explain(text) if explain else []


def _explanation(explanation: Explanation) -> str:
    edit = explanation.edit
    rows = [
        f"\n  {edit.start}-{edit.end}  {edit.original!r} → {edit.replacement!r}  {edit.kind}, {edit.confidence:.3f}"
    ]
    width = max([9, *(len(" ".join(candidate.text.split())) for candidate in explanation.candidates)])
    if explanation.candidates:
        rows.append(f"    {'candidate':{width}}  probability  channel  language model  alignment")
    for candidate in explanation.candidates:
        alignment = "".join(meant if meant == seen else f"[{meant}→{seen}]" for meant, seen in candidate.alignment)
        rows.append(
            f"    {' '.join(candidate.text.split()):{width}}  {candidate.probability:11.3f}  {candidate.channel:7.2f}"
            f"  {candidate.language_model:14.2f}  {' '.join(alignment.split())}"
        )
    return "\n".join(rows) + "\n"
