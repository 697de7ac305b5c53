"""Let the pages of the allowed origins call the server, though it is on their reader's own machine or network."""

from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.responses import Response

_ASKED = b"access-control-request-private-network"


class CrossOrigin(CORSMiddleware):
    def preflight_response(self, request_headers: Headers) -> Response:
        """Only Starlette's newer releases know of Chromium's private-network question."""
        others = [(name, value) for name, value in request_headers.raw if name != _ASKED]
        response = super().preflight_response(Headers(raw=others))
        if response.status_code == 200 and _ASKED.decode() in request_headers:
            response.headers["Access-Control-Allow-Private-Network"] = "true"
        return response
