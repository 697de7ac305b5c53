"""The options that choose and set up a corrector, which most commands share."""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from spellchan.cli.terminal import complain, visible_json
from spellchan.correction.options import FURTHER_KINDS
from spellchan.documents.encoding.reading import checked_encoding
from spellchan.documents.formats import SYNTAXES
from spellchan.project.factory import CheckerFactory

Command = Callable[..., Any]

PATH = click.Path(path_type=Path)

encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    callback=lambda _context, _option, name: name and checked_encoding(name),
    help="Encoding of the input. [default: detected]",
)
syntax_option = click.option(
    "--syntax", type=click.Choice(SYNTAXES), help="Format of the input. [default: by its name or content]"
)
code_option = click.option("--code", is_flag=True, help="Also read the comments and docstrings of source files.")
field_option = click.option(
    "--field", metavar="NAME", help="The field of JSON Lines, CSV or Parquet files that holds the text."
)
learn_option = click.option(
    "--learn-from",
    type=click.Path(exists=True, path_type=Path),
    metavar="PATH",
    help="Learn the words of a catalogue or a project, from a file or from the documents in a folder.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def model_options(command: Command, more: str = "") -> Command:
    lang = click.option("--lang", metavar="CODE", help=f"A shipped language, such as de or en-GB{more}. [default: en]")
    model = click.option("--model", type=PATH, metavar="DIR", help="A model's folder, in place of a shipped one.")
    return lang(model(command))


def corrector_options(
    default_channel: str = "keyboard", *, has_deep: bool = True, keeps_scores: bool = False
) -> Callable[[Command], Command]:
    """Add the options to a command, which receives them as a `CheckerFactory` named `factory`.

    With `keeps_scores`, its second pass uses the cache on disk.
    """
    options: list[Callable[[Command], Command]] = [
        functools.partial(model_options, more=", or auto for that of each paragraph"),
        click.option(
            "--channel",
            default=default_channel,
            show_default=True,
            metavar="keyboard|ocr|FILE",
            help="How the text was damaged, or a saved channel.",
        ),
        click.option(
            "--words",
            type=PATH,
            multiple=True,
            metavar="FILE",
            help="Words to protect and suggest, or another checker's list; wrong<TAB>right forces a correction.",
        ),
        click.option("--min-confidence", type=float, metavar="P", help="Make no edit less likely than P to be right."),
        click.option("--keyboard", metavar="LAYOUT", help="qwerty, qwertz, azerty, dvorak or jcuken."),
        click.option("--informal", is_flag=True, help="Write out informal forms such as u, thx and gonna."),
        click.option(
            "--also",
            type=click.Choice(list(FURTHER_KINDS)),
            multiple=True,
            help="Make a further kind of edit; endings corrects 'a sessions', and capitals 'paris'.",
        ),
    ]
    options += has_deep * [
        click.option("--deep", is_flag=True, help="Let a pretrained model, fetched once, judge the doubtful edits."),
        click.option(
            "--deep-model",
            metavar="NAME_OR_PATH",
            help="--deep with this model: a name on Hugging Face, a masked model's folder or a KenLM file.",
        ),
    ]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(lang: str | None, model: Path | None, words: tuple[Path, ...], **given: Any) -> Any:
            chosen = {name: given.pop(name) for name in ("channel", "min_confidence", "keyboard", "informal", "also")}
            deep, deep_model = given.pop("deep", False), given.pop("deep_model", None)
            chosen["deep"] = deep if deep_model is None else deep_model
            factory = CheckerFactory(lang, model, words, given.pop("code", False), **chosen)
            if deep or deep_model:
                from spellchan.cli.progress import second_pass_shown

                click.get_current_context().with_resource(second_pass_shown())
                if keeps_scores:
                    from spellchan.rescoring.scorers.caching import scores_kept

                    click.get_current_context().with_resource(scores_kept(complain))
            return command(factory=factory, **given)

        decorated: Command = run
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def print_json(value: object) -> None:
    print(visible_json(json.dumps(value, ensure_ascii=False)))
