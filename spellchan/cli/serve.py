"""`spellchan serve`: start the HTTP server."""

import os
import pickle
import signal
import socket
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import click

from spellchan.cli.options import corrector_options, field_option, learn_option
from spellchan.cli.terminal import complain
from spellchan.errors import OptionError
from spellchan.project.catalogue import learned_usage
from spellchan.project.factory import CheckerFactory
from spellchan.rescoring.progress import progress

_LAST_SECONDS = 8  # for the requests in flight; `docker stop` kills after ten


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes a free one.")
@click.option("--workers", type=click.IntRange(min=1), default=1, show_default=True, help="Processes.")
@click.option("--max-body", type=click.IntRange(min=1), default=1 << 20, show_default=True, metavar="BYTES")
@click.option(
    "--allow-origin", multiple=True, metavar="ORIGIN", help="Let pages from ORIGIN call the server; * for any."
)
@click.option(
    "--speller-rule-ids", is_flag=True, help="Name the rules so that LanguageTool's clients take them for spelling."
)
@learn_option
@field_option
@corrector_options()
def serve(
    factory: CheckerFactory,
    host: str,
    port: int,
    workers: int,
    max_body: int,
    allow_origin: tuple[str, ...],
    speller_rule_ids: bool,
    learn_from: Path | None,
    field: str | None,
) -> None:
    """Serve corrections over HTTP: a page at /, a JSON API under /v1, and LanguageTool's under /v2."""
    try:
        import uvicorn

        from spellchan.server.app import CONFIG_VARIABLE
        from spellchan.server.connection import Connection
        from spellchan.server.service import ServerConfig
    except ImportError as error:
        raise OptionError(f"serve needs {error.name}: install spellchan with its server extra") from None
    checker = factory.checker()  # a wrong option ends the command here, and word lists are read once for all workers
    given = click.get_current_context().params
    model = given["model"] and str(given["model"].resolve())
    port = _free_port(host, port)
    progress.set(None)  # no progress bars for requests on the operator's terminal
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "config.json")
        config = ServerConfig(given["lang"], model, factory.options, max_body, allow_origin, speller_rule_ids)
        if learn_from:
            config = replace(config, usage_file=str(saved := Path(folder, "usage")))
            saved.write_bytes(pickle.dumps(learned_usage(checker, learn_from, field, complain)))
        path.write_text(config.to_json(), "utf-8")
        os.environ[CONFIG_VARIABLE] = str(path)
        print(f"Serving on http://{f'[{host}]' if ':' in host else host}:{port}/", file=sys.stderr, flush=True)
        # uvicorn finishes the requests in flight, then passes the signal on. An access log would hold users' text.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        uvicorn.run(
            "spellchan.server.app:create_app",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            http=Connection,
            ws="none",
            timeout_graceful_shutdown=_LAST_SECONDS,
            access_log=False,
            log_level="warning",
        )


def _free_port(host: str, port: int) -> int:
    try:
        with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        raise OptionError(f"cannot listen on {host}:{port}: {cause}; choose another --host or --port") from None
