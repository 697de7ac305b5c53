"""A minimal editor: it speaks the language server protocol to `spellchan lsp`, and waits for each answer."""

import json
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from queue import Queue
from threading import Thread
from typing import Any

Json = dict[str, Any]

_PATIENCE_SECONDS = 60


class Client:
    def __init__(
        self,
        root: Path | None,
        *arguments: str,
        capabilities: Json | None = None,
        program: Sequence[str] = ("-m", "spellchan"),
    ) -> None:
        command = [sys.executable, *program, "lsp", *arguments]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.received: list[Json] = []
        self._count, self._arrived = 0, Queue[Json]()
        Thread(target=self._listen, daemon=True).start()
        offer = {"processId": None, "rootUri": root and root.as_uri(), "capabilities": capabilities or {}}
        self.capabilities: Json = self.request("initialize", offer)["result"]["capabilities"]
        self.notify("initialized", {})

    def notify(self, method: str, params: Json | None, **more: Any) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def request(self, method: str, params: Json | None) -> Json:
        self._count += 1
        self.notify(method, params, id=self._count)
        return self.wait(lambda message: message.get("id") == self._count and "method" not in message)

    def wait(self, is_wanted: Callable[[Json], bool]) -> Json:
        while True:
            self.received.append(self._arrived.get(timeout=_PATIENCE_SECONDS))
            if is_wanted(self.received[-1]):
                return self.received[-1]

    def _listen(self) -> None:
        assert self.process.stdout
        size = 0
        for line in self.process.stdout:
            if line.startswith(b"Content-Length:"):
                size = int(line.split()[1])
            elif not line.strip():
                self._arrived.put(json.loads(self.process.stdout.read(size)))

    def diagnostics(self, uri: str) -> list[Json]:
        """The next diagnostics published for this document."""
        message = self.wait(lambda message: message.get("params", {}).get("uri") == uri)
        return list(message["params"]["diagnostics"])

    def open(self, uri: str, text: str, language: str = "plaintext") -> list[Json]:
        document = {"uri": uri, "languageId": language, "version": 0, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})
        return self.diagnostics(uri)

    def change(self, uri: str, text: str, *corners: tuple[int, int]) -> list[Json]:
        """Replace the range between two positions with `text`, insert it at one, or with none replace everything."""
        self._count += 1
        change = {"text": text} | ({"range": between(corners[0], corners[-1])} if corners else {})
        document = {"uri": uri, "version": self._count}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})
        return self.diagnostics(uri)

    def close(self) -> int:
        self.request("shutdown", None)
        self.notify("exit", None)
        return self.process.wait(_PATIENCE_SECONDS)


def between(start: tuple[int, int], end: tuple[int, int]) -> Json:
    return {name: {"line": at[0], "character": at[1]} for name, at in (("start", start), ("end", end))}
