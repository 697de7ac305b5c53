"""`spellchan lsp`: start the language server."""

import click

from spellchan.cli.options import code_option, corrector_options
from spellchan.correction.options import Options
from spellchan.errors import OptionError
from spellchan.project.factory import CheckerFactory


@click.command()
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # which some clients always pass
@click.option("--clientProcessId", hidden=True, expose_value=False)
@code_option
@corrector_options(keeps_scores=True)
def lsp(factory: CheckerFactory) -> int:
    """Be a language server for an editor, on standard input and output. The options win over a project's settings."""
    try:
        from spellchan.editors.lsp import Server
    except ImportError as error:
        raise OptionError(f"lsp needs {error.name}: install spellchan with its lsp extra") from None
    deep = Options().updated(deep=factory.options.pop("deep")).deep  # its model is loaded in the background
    factory.checker()  # a wrong option ends the command here, where the editor reports it
    return 0 if Server(factory, deep).serve() else 1
