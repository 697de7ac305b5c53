"""`spellchan train`: build a model from a user's text."""

import signal
import sys
import threading
from typing import Any

import click
from tqdm import tqdm

from spellchan.cli.options import PATH, encoding_option, field_option, syntax_option
from spellchan.cli.terminal import say, visible
from spellchan.cli.wildcards import Files
from spellchan.lm.kenlm_format import MAX_ORDER
from spellchan.training.options import DEFAULT_MAX_NGRAMS, DEFAULT_ORDER, TrainingOptions, TrainingProgress


@click.command()
@click.argument("corpus", nargs=-1, type=PATH, cls=Files)
@click.option("--out", required=True, type=PATH, metavar="DIR", help="Where the model goes. One there is replaced.")
@click.option("--lang", metavar="CODE", help="The corpus's language, shipped or not. [default: en, or the base's]")
@click.option("--dictionary", type=PATH, metavar="FILE.dic", help="A Hunspell dictionary, with its .aff beside it.")
@click.option(
    "--keyboard", metavar="LAYOUT", help="qwerty, qwertz, azerty, dvorak or jcuken. [default: the language's]"
)
@click.option("--base", metavar="CODE|DIR", help="Adapt this model, keeping its words.")
@click.option("--weight", type=float, metavar="P", help="The corpus's share against the base. [default: by its size]")
@click.option("--pairs", type=PATH, metavar="FILE", help="Learn the channel from rows of wrong<TAB>right.")
@click.option("--lm", type=PATH, metavar="FILE", help="Take the n-grams from an ARPA file or a KenLM trie.")
@click.option(
    "--order", type=click.IntRange(2, MAX_ORDER), default=DEFAULT_ORDER, show_default=True, help="Longest n-gram."
)
@click.option("--min-count", type=click.IntRange(min=1), help="Uses that make a new word. [default: 2 to 5, by size]")
@click.option(
    "--max-ngrams", type=click.IntRange(min=1), default=DEFAULT_MAX_NGRAMS, show_default=True, help="Prune to this."
)
@click.option("--sentence-model", is_flag=True, help="Also train a neural model of context. Needs PyTorch; is slow.")
@field_option
@syntax_option
@encoding_option
def train(**options: Any) -> None:
    """Build a model from the text in CORPUS: files or folders, compressed or not."""
    from spellchan.training import train as training

    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the partial model is cleared away
    with tqdm(desc="reading", unit=" characters", unit_scale=True, leave=False, disable=None) as bar:

        def announce(message: str) -> None:
            bar.close()
            say(message)

        progress = TrainingProgress(announce, lambda message: bar.write(visible(message), file=sys.stderr), bar.update)
        training.train(TrainingOptions(**options), progress)
    say(f"done: use it with --model {options['out']}")
