"""CORS with Private Network Access, so that pages from the allowed origins may call a server on the local network."""

from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.responses import Response

_REQUEST_HEADER = b"access-control-request-private-network"


class CrossOrigin(CORSMiddleware):
    def preflight_response(self, request_headers: Headers) -> Response:
        """Only Starlette's newer releases handle Chromium's private-network header."""
        others = [(name, value) for name, value in request_headers.raw if name != _REQUEST_HEADER]
        response = super().preflight_response(Headers(raw=others))
        if response.status_code == 200 and _REQUEST_HEADER.decode() in request_headers:
            response.headers["Access-Control-Allow-Private-Network"] = "true"
        return response
