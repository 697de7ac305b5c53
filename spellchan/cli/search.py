"""`spellchan search`: query a search index."""

import sys
from dataclasses import asdict
from pathlib import Path

import click

from spellchan.cli.options import PATH, encoding_option, json_option, model_options, print_json
from spellchan.cli.streams import input_pieces, split_lines
from spellchan.cli.terminal import USER_ERROR, complain, shows_colours, visible, visible_path
from spellchan.errors import InputError
from spellchan.project.factory import chosen_model
from spellchan.search.index import DISTANCES, Answer, Hit, Index


@click.command()
@click.argument("file", type=PATH)
@click.argument("words", metavar="[QUERY]", nargs=-1)
@click.option("--top", type=click.IntRange(min=1), default=10, show_default=True, metavar="K", help="Hits to show.")
@click.option("--distance", type=click.Choice(DISTANCES), default="weighted", show_default=True, help="For Chinese.")
@click.option("--literal", is_flag=True, help='Take the query as plain words, without operators, as in 27" monitor.')
@model_options
@json_option
@encoding_option
def search(
    file: Path,
    words: tuple[str, ...],
    top: int,
    distance: str,
    literal: bool,
    lang: str | None,
    model: Path | None,
    as_json: bool,
    encoding: str | None,
) -> int:
    """Search the index FILE for QUERY, or for each line of standard input.

    A query has words, "phrases", wild*cards, SPELL(word) and SOUNDEX(word), joined by AND, OR, NOT, brackets
    and /3 (within three words). The language is the index's own.
    """
    status, show = 0, _print_json if as_json else _print_hits
    with Index(file, chosen_model(lang, model)) as index:
        if words:
            show(index.search(" ".join(words), top, distance=distance, literal=literal))
            return status
        for query, _ in split_lines(input_pieces(index.language, encoding)):
            try:
                show(index.search(query, top, distance=distance, literal=literal))
            except InputError as error:
                complain(str(error))
                status = USER_ERROR
                if as_json:
                    print_json(asdict(Answer(query, None, ())) | {"error": str(error)})
            if not as_json:
                print()
    return status


def _print_json(answer: Answer) -> None:
    hits = [{key: value for key, value in asdict(hit).items() if value is not None} for hit in answer.hits]
    print_json(asdict(answer) | {"hits": hits})


def _print_hits(answer: Answer) -> None:
    if answer.did_you_mean:
        print(f"Did you mean: {visible(answer.did_you_mean)}")
    elif not answer.hits:
        print("No hits.", file=sys.stderr)
    for hit in answer.hits:
        place = f" page {hit.page}, line {hit.line}" if hit.page else hit.line
        print(f"{visible_path(hit.path)}:{place}: {_highlighted(hit)}")


def _highlighted(hit: Hit) -> str:
    in_colour = shows_colours()
    text = hit.text
    for start, end in reversed(hit.highlights):
        marked = click.style(text[start:end], fg="red", bold=True) if in_colour else f"[{text[start:end]}]"
        text = text[:start] + marked + text[end:]
    return text.strip() if in_colour else visible(text.strip())
