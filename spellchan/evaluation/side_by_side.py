"""One self-contained page that shows the input, the output and the gold text beside each other."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from string import Template
from typing import Any, NamedTuple

from rapidfuzz.distance import Levenshtein

from spellchan.evaluation.metrics import ScoredRow, word_spans


class ScoredFile(NamedTuple):
    name: str
    figures: Mapping[str, Any]
    rows: Sequence[ScoredRow]


def side_by_side(files: Sequence[ScoredFile], total: Mapping[str, Any]) -> str:
    links = [(f'<a href="#file{number}">{escape(one.name)}</a>', one.figures) for number, one in enumerate(files)]
    return Template(Path(__file__).with_name("side_by_side.html").read_text("utf-8")).substitute(
        figures="\n".join(_figures_row(*one) for one in links + [("all", total)] * (len(files) > 1)),
        texts="\n".join(line for number, one in enumerate(files) for line in _section(number, one)),
    )


def _figures_row(name: str, figures: Mapping[str, Any]) -> str:
    rates = (f"<td>{figures[f'{rate}_{when}']:.2f}%" for rate in ("wer", "cer") for when in ("before", "after"))
    return f"<tr><th scope=row>{name}<td>{figures['words']:,}{''.join(rates)}"


def _section(number: int, file: ScoredFile) -> Iterator[str]:
    yield f'<section id="file{number}"><h2>{escape(file.name)}</h2><table><thead><tr><th>Input<th>Output<th>Gold<tbody>'
    for noisy, gold, output, _ in file.rows:
        (wrong, missed), (still_wrong, still_missed) = _differences(noisy, gold), _differences(output, gold)
        _, changed = _differences(noisy, output)
        in_output = dict.fromkeys(changed, "fixed") | {at: "broken" if at in changed else "wrong" for at in still_wrong}
        in_gold = dict.fromkeys(missed, "fixed") | dict.fromkeys(still_missed, "wrong")
        cells = (_marked(noisy, dict.fromkeys(wrong, "wrong")), _marked(output, in_output), _marked(gold, in_gold))
        if noisy or gold or output:
            yield f"<tr{'' if wrong or in_output or in_gold else ' class=same'}><td>{'<td>'.join(cells)}"
    yield "</table></section>"


def _differences(text: str, other: str) -> tuple[set[int], set[int]]:
    """The indexes of the words of each that the other lacks."""
    steps = Levenshtein.editops(*([word for word, _, _ in word_spans(side)] for side in (text, other)))
    return (
        {step.src_pos for step in steps if step.tag != "insert"},
        {step.dest_pos for step in steps if step.tag != "delete"},
    )


def _marked(text: str, classes: Mapping[int, str]) -> str:
    pieces, done = [], 0
    for index, (_, start, end) in enumerate(word_spans(text)):
        if index in classes:
            pieces.append(f"{escape(text[done:start])}<mark class={classes[index]}>{escape(text[start:end])}</mark>")
            done = end
    return "".join(pieces) + escape(text[done:])
