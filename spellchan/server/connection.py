"""An HTTP connection that allows the client to half-close it, and that times out a slow request.

This builds on uvicorn's h11 protocol. The httptools protocol loses the body of a request that offers an upgrade
to HTTP/2, as Java's client does by default.
"""

import asyncio
import logging
from typing import Any

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

REQUEST_SECONDS = 10.0  # to send a request, and one more for each `_MIN_RATE` bytes of it
CLOSING_SECONDS = 3.0  # to finish sending one once the server is told to stop

_MIN_RATE = 10_000
_TIMED_OUT = b"the request did not arrive in time\n"

# HTTP allows a server to decline an upgrade, so that is no cause for two warnings with every request.
logging.getLogger("uvicorn.error").addFilter(
    lambda record: not str(record.msg).startswith(("Unsupported upgrade", "No supported WebSocket"))
)


class Connection(H11Protocol):
    _timer: asyncio.TimerHandle | None = None
    _received = 0  # since the timer was set
    _is_half_closed = _is_closing = False

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._set_timer(REQUEST_SECONDS)

    def connection_lost(self, exc: Exception | None) -> None:
        self._clear_timer()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._received += len(data)
        super().data_received(data)
        self._update_timer()

    def eof_received(self) -> bool:  # type: ignore[override]
        """True keeps the connection for the reply. Emacs half-closes as soon as it has sent the request."""
        self._is_half_closed = True
        return self._owes_reply()

    def on_response_complete(self) -> None:
        super().on_response_complete()
        if self._is_half_closed and not self._owes_reply():
            self.transport.close()
        self._update_timer()

    def shutdown(self) -> None:
        super().shutdown()
        self._is_closing = True
        if self._timer:
            self._set_timer(CLOSING_SECONDS)

    def _owes_reply(self) -> bool:
        return self.cycle is not None and not (self.cycle.more_body or self.cycle.response_complete)

    def _update_timer(self) -> None:
        """The timer runs whenever the server is waiting for the client."""
        if self._owes_reply() or self.transport.is_closing():
            self._clear_timer()
        elif not self._timer:
            self._set_timer(REQUEST_SECONDS)

    def _set_timer(self, seconds: float) -> None:
        self._clear_timer()
        self._timer, self._received = self.loop.call_later(seconds, self._time_out), 0

    def _clear_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _time_out(self) -> None:
        if self._received >= _MIN_RATE and not self._is_closing:
            return self._set_timer(self._received / _MIN_RATE)
        if self.conn.our_state is h11.SEND_RESPONSE or (self.conn.our_state is h11.IDLE and self.conn.trailing_data[0]):
            head = f"HTTP/1.1 408 Request Timeout\r\nconnection: close\r\ncontent-length: {len(_TIMED_OUT)}\r\n\r\n"
            self.transport.write(head.encode() + _TIMED_OUT)
        self.transport.close()
