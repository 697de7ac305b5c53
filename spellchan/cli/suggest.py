import click

from spellchan.cli.options import corrector_options, encoding_option, json_option, print_json
from spellchan.cli.streams import input_pieces, split_lines
from spellchan.cli.terminal import visible_line
from spellchan.corrector import Corrector


@click.command()
@click.argument("asked", metavar="[WORD]...", nargs=-1)
@click.option("--top", type=click.IntRange(min=1), default=5, show_default=True, help="Suggestions for each word.")
@json_option
@encoding_option
@corrector_options(in_context=False)
def suggest(corrector: Corrector, asked: tuple[str, ...], top: int, as_json: bool, encoding: str | None) -> None:
    """Print a line of tab-separated suggestions for each WORD, or for each line of standard input."""
    for word in asked or (line for line, _ in split_lines(input_pieces(corrector.language, encoding))):
        suggestions = corrector.suggest(word, top)
        if as_json:
            found = [{"text": option.text, "probability": option.probability} for option in suggestions]
            print_json({"word": word, "suggestions": found})
        else:
            print(visible_line("\t".join([suggestion.text for suggestion in suggestions])))
