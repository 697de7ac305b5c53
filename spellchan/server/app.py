"""The ASGI application: the JSON API under /v1 and the page, with LanguageTool's routes added from `languagetool`."""

import json
import os
from importlib import metadata
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, FastAPI, HTTPException, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from pydantic import ValidationError

from spellchan.correction.options import FURTHER_KINDS
from spellchan.correction.results import Result
from spellchan.decoding.pipeline import Span
from spellchan.documents.checker import Checker
from spellchan.documents.document import Document
from spellchan.errors import InputError, OptionError, SpellchanError
from spellchan.model.folder import AUTO
from spellchan.server import languagetool, schemas
from spellchan.server.limits import BodyLimit
from spellchan.server.origins import CrossOrigin
from spellchan.server.service import ServerConfig, Service
from spellchan.system.orphans import end_with_parent

CONFIG_VARIABLE = "SPELLCHAN_SERVER_CONFIG"  # names the file that tells each worker process what to serve

_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_PAGE_HEADERS = {"Content-Security-Policy": "default-src 'self'; img-src data:", "X-Content-Type-Options": "nosniff"}
_OCR_SLOWNESS = 10  # how many times longer a character takes on the OCR channel
_WORD_WORK = 50  # the cost of a user's word, or of one more text, in characters checked
_PROBLEMS: dict[int | str, dict[str, Any]] = {status: {"model": schemas.Problem} for status in (400, 413, 422)}


def create_app(config: ServerConfig | None = None) -> FastAPI:
    if config is None:  # in a worker of `spellchan serve`
        end_with_parent()
        config = ServerConfig(**json.loads(Path(os.environ[CONFIG_VARIABLE]).read_bytes()))
    service = Service(config)
    # The interactive documentation pages would load their scripts from elsewhere.
    app = FastAPI(title="spellchan", version=metadata.version("spellchan"), docs_url=None, redoc_url=None)
    api = _api(service)
    # /v1/correct parses its own body. Adding it first as a plain route skips FastAPI's slow handling of arguments.
    hot_route = next(route for route in api.routes if isinstance(route, APIRoute) and route.name == "correct")
    app.add_route(hot_route.path, hot_route.endpoint, methods=["POST"], include_in_schema=False)
    app.include_router(api)
    app.include_router(languagetool.router(service, config))
    for path in (path for path in Path(__file__).with_name("page").iterdir() if path.suffix in _MEDIA_TYPES):
        route = "/" + path.name.removesuffix("index.html")
        app.add_route(route, _File(path.read_bytes(), _MEDIA_TYPES[path.suffix]).get, include_in_schema=False)
    app.add_exception_handler(SpellchanError, _refuse)
    app.add_exception_handler(RequestValidationError, _refuse_invalid)
    app.add_middleware(BodyLimit, most_bytes=config.max_body)
    if config.origins:
        app.add_middleware(CrossOrigin, allow_origins=config.origins, allow_methods=["*"], allow_headers=["*"])
    return app


def _api(service: Service) -> APIRouter:
    api = APIRouter()

    body = {"required": True, "content": {"application/json": {"schema": schemas.CorrectRequest.model_json_schema()}}}

    @api.post(
        "/v1/correct",
        response_model=schemas.Result | schemas.Results,
        responses=_PROBLEMS,
        openapi_extra={"requestBody": body},
    )
    async def correct(request: Request) -> Response:
        """Correct one text, or several with the same options."""
        wanted = _correct_request(await request.body())
        if (wanted.text is None) == (wanted.texts is None):
            raise InputError("give either text or texts")
        given = wanted.texts if wanted.texts is not None else [wanted.text]
        texts, protect = [text or "" for text in given], _checked_spans(wanted)

        def work() -> Response:
            checker = service.checker(
                wanted.lang,
                wanted.channel,
                wanted.words or (),
                wanted.min_confidence,
                wanted.deep,
                wanted.syntax,
                wanted.also,
                wanted.informal,
            )
            identifier = service.checker(AUTO, syntax=wanted.syntax) if wanted.identify else None
            found = zip(given, _check(checker, texts, protect), strict=True)
            results = [None if text is None else _described(result, identifier) for text, result in found]
            return JSONResponse(results[0] if wanted.texts is None else {"results": results})

        size = sum(map(len, texts)) + _WORD_WORK * (len(texts) + len(wanted.words or ()))
        is_default = wanted.also is None and wanted.informal is None and not (wanted.channel or wanted.syntax)
        may_load = not (is_default and service.is_loaded(wanted.lang)) or bool(wanted.identify)
        return await service.run(work, size * (_OCR_SLOWNESS if wanted.channel == "ocr" else 1), may_load)

    @api.get("/v1/suggest", response_model=schemas.Suggestions, responses=_PROBLEMS)
    async def suggest(
        request: Request,
        word: Annotated[str, Query(max_length=200)],
        top: Annotated[int, Query(ge=1, le=100)] = 5,
        lang: str | None = None,
        channel: Literal["keyboard", "ocr"] | None = None,
    ) -> Response:
        """The likeliest spellings of a word out of context."""
        if unknown := set(request.query_params) - {"word", "top", "lang", "channel"}:
            raise OptionError(f"unknown option {min(unknown)!r}: the options are word, top, lang and channel")
        may_load = bool(channel) or not service.is_loaded(lang)
        found = await service.run(
            lambda: service.checker(lang, channel).corrector.suggest(word, top), len(word), may_load
        )
        return JSONResponse(
            {"word": word, "suggestions": [{"text": s.text, "probability": s.probability} for s in found]}
        )

    @api.get("/healthz", response_model=schemas.Health)
    async def health() -> Response:
        """Answers once the models are loaded. The first language is the default."""
        return JSONResponse({"status": "ok", "languages": service.languages})

    return api


def _checked_spans(wanted: schemas.CorrectRequest) -> list[Span]:
    spans = [(start, end) for start, end in wanted.protect or ()]
    if spans and wanted.text is None:
        raise InputError("protect has offsets of one text, so it goes with text and not with texts")
    for start, end in spans:
        if not start <= end <= len(wanted.text or ""):
            raise InputError(f"protect has [{start}, {end}], which is no span of the text; offsets count code points")
    return spans


def _described(result: Result, identifier: Checker | None) -> dict[str, Any]:
    described = result.to_dict() | {"unknown_spans": [[word.start, word.end] for word in result.unknown]}
    if identifier:
        found = identifier.paragraphs(Document(result.text, identifier.format("")))
        described["paragraphs"] = [{"start": start, "end": end, "language": code} for start, end, code in found]
    return described


def _check(checker: Checker, texts: list[str], protect: list[Span]) -> list[Result]:
    if not checker.syntax:
        return list(checker.check_prose([(texts[0], {"protect": protect})] if protect else texts))
    try:
        if protect:
            return [checker.check(Document(texts[0], checker.format("")).protecting(protect), warn=str)]
        return list(checker.check_many(texts, checker.format(""), warn=str))
    except RecursionError:
        raise InputError("the text's markup is nested too deeply") from None


def _correct_request(body: bytes) -> schemas.CorrectRequest:
    """FastAPI could do this, but its general handling of bodies takes longer than correcting a sentence."""
    try:
        given = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise HTTPException(400, f"the body is not valid JSON: {error}") from None
    try:
        return schemas.CorrectRequest.model_validate(given)
    except ValidationError as error:
        raise RequestValidationError(
            [{**problem, "loc": ("body", *problem["loc"])} for problem in error.errors()]
        ) from None


class _File:
    def __init__(self, content: bytes, media_type: str) -> None:
        self.content, self.media_type = content, media_type

    async def get(self, request: Request) -> Response:
        return Response(self.content, media_type=self.media_type, headers=_PAGE_HEADERS)


async def _refuse(request: Request, error: Exception) -> Response:
    return _problem(str(error))


async def _refuse_invalid(request: Request, error: Exception) -> Response:
    """Name the first error, without echoing the input."""
    assert isinstance(error, RequestValidationError)
    problem = error.errors()[0]
    place = ".".join(map(str, problem["loc"][1:])) or problem["loc"][0]
    if place.startswith("also."):  # the rest of the place names a member of the union
        return _problem(f"also takes a list of names: {', '.join(FURTHER_KINDS)}")
    if place.startswith("protect"):
        return _problem(f"protect takes a list of up to {schemas.MOST_WORDS:,} spans, each as [start, end]")
    causes = {
        "extra_forbidden": f"unknown option {place!r}",
        "string_unicode": f"{place} holds a lone surrogate, which is not Unicode text",
        "model_type": "the body must be a JSON object",
        "string_pattern_mismatch": f"{place} has more than one tab: give a word, or wrong<TAB>right",
    }
    return _problem(causes.get(problem["type"], f"{place}: {problem['msg']}"))


def _problem(detail: str) -> Response:
    return Response(json.dumps({"detail": detail}), 422, media_type="application/json")
