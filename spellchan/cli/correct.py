import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from operator import add
from typing import Any

import click

from spellchan.cli.options import corrector_options, encoding_option, json_option, print_json, syntax_option
from spellchan.cli.streams import arrived_lines, input_blocks, input_pieces, with_head
from spellchan.cli.terminal import complain
from spellchan.correction.results import Explanation, RescoredCandidate, Result
from spellchan.corrector import Corrector
from spellchan.documents.directives import DIRECTIVE_PREFIX
from spellchan.documents.document import Document
from spellchan.documents.formats import HEAD_CHARACTERS, recognise
from spellchan.documents.passages import Format
from spellchan.model.folder import AUTO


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
    format, groups = _texts(text, lines, as_json, corrector.language, asked["syntax"], asked["encoding"])
    # One line says too little of the input, but each that is left alone for its language has to be owned up to.
    is_noticed, noticed = lines and corrector.language != AUTO, set[str]()
    for group in filter(None, groups):
        texts, endings = zip(*group, strict=True)
        is_plain = all(_is_plain(one, format) for one in texts)
        documents = [Document(one, format) for one in texts] if not is_plain or not is_noticed else []
        if not is_noticed:
            for notice in dict.fromkeys(notice for one in documents for notice in one.notices(corrector)):
                if notice not in noticed:
                    complain(f"the input {notice}")
                    noticed.add(notice)
            is_noticed = corrector.language != AUTO
        if is_plain and not (as_json or explain):
            sys.stdout.writelines(map(add, corrector.correct_many(texts), endings))
            continue
        checked = _checked(corrector, texts, [] if is_plain else documents, explain)
        for (result, explanations), ending in zip(checked, endings, strict=True):
            if as_json:
                print_json(result.to_dict() | ({"explanations": list(map(asdict, explanations))} if explain else {}))
            elif explain:
                print(result.corrected.rstrip("\r\n"))
                sys.stdout.writelines(map(_explanation, explanations))
            else:
                sys.stdout.write(result.corrected + ending)


def _texts(
    text: str | None, lines: bool, as_json: bool, language: str, syntax: str | None, encoding: str | None
) -> tuple[Format, Iterable[list[tuple[str, str]]]]:
    """The texts, each with what to print after it, in groups that have come together."""
    syntax = syntax or ("text" if lines else None)
    if text is not None and text != "-":
        whole = [[(text, "\n" * (text[-1:] != "\n"))]]
        groups = arrived_lines(iter([text.removesuffix("\n") + "\n"])) if lines else whole
        return recognise(text[:HEAD_CHARACTERS], syntax=syntax), groups
    if lines:
        return recognise("", syntax=syntax), arrived_lines(input_pieces(language, encoding))
    head, pieces = with_head(input_pieces(language, encoding))
    format = recognise(head, syntax=syntax)
    # JSON is one object, whose offsets count from the start of the input.
    blocks = ["".join(pieces)] if as_json or not _is_plain(head, format) else input_blocks(pieces)
    return format, ([(block, "")] for block in blocks)


def _is_plain(text: str, format: Format) -> bool:
    return format.name == "text" and DIRECTIVE_PREFIX not in text


def _checked(
    corrector: Corrector, texts: Sequence[str], documents: Sequence[Document], explain: bool
) -> Iterator[tuple[Result, list[Explanation]]]:
    if documents:
        return ((_result(corrector, one), one.explain(corrector) if explain else []) for one in documents)
    results = corrector.check_many(texts)
    return ((result, corrector.explain(result.text) if explain and result.edits else []) for result in results)


def _result(corrector: Corrector, document: Document) -> Result:
    review = document.review(corrector)
    for message in review.unmade("text"):
        complain(message)
    return review.result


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
