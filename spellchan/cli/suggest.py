"""`spellchan suggest`: rank spellings for words without context."""

import click

from spellchan.cli.options import corrector_options, encoding_option, json_option, print_json
from spellchan.cli.streams import input_pieces, split_lines
from spellchan.cli.terminal import visible_line
from spellchan.project.factory import CheckerFactory


@click.command()
@click.argument("queries", metavar="[WORD]...", nargs=-1)
@click.option("--top", type=click.IntRange(min=1), default=5, show_default=True, help="Suggestions for each word.")
@json_option
@encoding_option
@corrector_options(has_deep=False)
def suggest(factory: CheckerFactory, queries: tuple[str, ...], top: int, as_json: bool, encoding: str | None) -> None:
    """Print a line of tab-separated suggestions for each WORD, or for each line of standard input."""
    corrector = factory.corrector()
    for word in queries or (line for line, _ in split_lines(input_pieces(corrector.language, encoding))):
        suggestions = corrector.suggest(word, top)
        if as_json:
            found = [{"text": option.text, "probability": option.probability} for option in suggestions]
            print_json({"word": word, "suggestions": found})
        else:
            print(visible_line("\t".join([suggestion.text for suggestion in suggestions])))
