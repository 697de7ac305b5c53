"""LanguageTool's HTTP protocol, for the editor plug-ins and browser extensions that speak it.

Its server is written in Java, so offsets and lengths count UTF-16 code units, and errors are plain text.
"""

import re
from collections.abc import Iterator, Mapping
from importlib import metadata
from typing import Any
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse
from iso639 import Lang, is_language

from spellchan.correction.results import CONTEXT_KINDS, Result
from spellchan.errors import InputError, OptionError, SpellchanError
from spellchan.language.identification import identify
from spellchan.server.annotated import MarkedUpText, annotation, utf16_units
from spellchan.server.service import ServerConfig, Service

# Clients send a variant even if the writer chose none, so each accepts every variant's spelling.
_VARIANTS = {
    "en": {
        "en-US": "English (US)",
        "en": "English",
        "en-GB": "English (GB)",
        "en-AU": "English (Australian)",
        "en-CA": "English (Canadian)",
        "en-NZ": "English (New Zealand)",
        "en-ZA": "English (South African)",
    },
    "de": {"de-DE": "German (Germany)", "de": "German", "de-AT": "German (Austria)", "de-CH": "German (Swiss)"},
    "fr": {
        "fr": "French",
        "fr-FR": "French (France)",
        "fr-BE": "French (Belgium)",
        "fr-CA": "French (Canada)",
        "fr-CH": "French (Switzerland)",
    },
    "ru": {"ru-RU": "Russian"},
    "zh": {"zh-CN": "Chinese"},
}
_RULES = {
    "SPELLCHAN_SPELLING": "Possible spelling mistake",
    "SPELLCHAN_CONTEXT": "Possibly the wrong word for this context",
    "SPELLCHAN_UNKNOWN_WORD": "Unknown word",
}
# LTeX and others offer "add to dictionary" only for ids of this shape. A real-word error must not get that offer.
_SPELLER_IDS = {"SPELLCHAN_SPELLING": "SPELLCHAN_SPELLING_RULE", "SPELLCHAN_UNKNOWN_WORD": "SPELLCHAN_SPELLER_RULE"}
_CATEGORY = {"id": "TYPOS", "name": "Possible Typo"}
_CONTEXT = 40
_DETECT = "auto"  # a reply names one language, so the whole text is identified and checked as one
_FIELDS = {
    "text": "The text to check.",
    "data": "Annotated text, as JSON.",
    "language": "A code such as en-GB, or auto.",
}
_FORM = {
    "type": "object",
    "properties": {name: {"type": "string", "description": about} for name, about in _FIELDS.items()},
}
_MOST_FIELDS = 200
_BYTES_PER_UNIT = 9  # the most that a UTF-16 unit takes as percent-encoded UTF-8
_OTHER_FIELDS_BYTES = 2048
_REFUSALS: dict[int | str, dict[str, Any]] = {400: {"content": {"text/plain": {}, "application/json": {}}}, 413: {}}


def router(service: Service, config: ServerConfig) -> APIRouter:
    routes = APIRouter(prefix="/v2", tags=["LanguageTool"])
    software = {"name": "spellchan", "version": metadata.version("spellchan"), "buildDate": "", "apiVersion": 1}
    ids = {rule: _SPELLER_IDS.get(rule, rule) if config.speller_rule_ids else rule for rule in _RULES}
    # Clients cut a longer text into parts of this length, so each must fit whatever its script.
    longest = max((config.max_body - _OTHER_FIELDS_BYTES) // _BYTES_PER_UNIT, 1)

    @routes.get("/languages")
    async def languages() -> list[dict[str, str]]:
        return [
            {"name": name, "code": code, "longCode": long_code}
            for code in service.languages
            for long_code, name in _variants(code).items()
        ]

    @routes.post("/maxtextlength", include_in_schema=False)
    @routes.get("/maxtextlength", response_class=PlainTextResponse)
    async def max_text_length() -> Response:
        return PlainTextResponse(str(longest))

    @routes.post("/configinfo", include_in_schema=False)
    @routes.get("/configinfo")
    async def config_info() -> dict[str, Any]:
        """The rules and the limit, which are the same for every language."""
        rules = [
            {
                "ruleId": ids[rule],
                "description": description,
                "categoryId": _CATEGORY["id"],
                "categoryName": _CATEGORY["name"],
                "locQualityIssueType": "misspelling",
                **({"isDictionaryBasedSpellingRule": "yes"} if ids[rule] != rule else {}),
            }
            for rule, description in _RULES.items()
        ]
        return {"software": software, "parameter": {"maxTextLength": longest}, "rules": rules}

    @routes.get("/check", include_in_schema=False)
    @routes.post(
        "/check",
        responses=_REFUSALS,
        openapi_extra={"requestBody": {"content": {"application/x-www-form-urlencoded": {"schema": _FORM}}}},
    )
    async def check(request: Request) -> Response:
        def work() -> Response:
            return JSONResponse({"software": software, **_check(service, fields, ids)})

        try:
            fields = {**request.query_params, **await _form(request)}
            size = len(fields.get("text", "")) + len(fields.get("data", ""))
            return await service.run(work, size, fields.get("language") == _DETECT)
        except SpellchanError as error:
            return PlainTextResponse(f"Error: {error}", 400)

    return routes


async def _form(request: Request) -> dict[str, str]:
    """LanguageTool reads any body as a UTF-8 form, so clients often send a wrong content type."""
    body = await request.body()
    if request.headers.get("content-type", "").startswith("multipart/form-data") and body.lstrip().startswith(b"--"):
        async with request.form(max_files=0, max_part_size=1 << 30) as form:  # the body is limited already
            return {name: str(value) for name, value in form.items()}
    try:
        return dict(parse_qsl(body.decode(), keep_blank_values=True, errors="strict", max_num_fields=_MOST_FIELDS))
    except UnicodeDecodeError:
        raise InputError("the body is not UTF-8; send the form in that encoding") from None
    except ValueError:
        raise InputError(f"the form has over {_MOST_FIELDS} fields; write each & of the text as %26") from None


def _check(service: Service, fields: Mapping[str, str], ids: Mapping[str, str]) -> dict[str, Any]:
    if ("text" in fields) == ("data" in fields):
        raise InputError("give either the text or the data parameter")
    annotated = MarkedUpText([{"text": fields["text"]}] if "text" in fields else annotation(fields["data"]))
    code, language, confidence = _language(service, fields, annotated.text)
    matches: list[dict[str, Any]] = []
    if code in service.languages and fields.get("mode") != "textLevelOnly":  # clients ask for both modes in turn
        (result,) = service.in_any_variety(code).check_prose([(annotated.text, {"protect": annotated.markup})])
        matches += _matches(result, annotated, {rule: ids[rule] for rule in ids if _is_wanted(rule, fields)})
    return {
        "warnings": {"incompleteResults": False},
        "language": {**language, "detectedLanguage": {**language, "confidence": round(confidence, 4)}},
        "matches": matches,
    }


def _variants(code: str) -> dict[str, str]:
    return _VARIANTS.get(code, {code: Lang(code).name if is_language(code) else code})


def _language(service: Service, fields: Mapping[str, str], text: str) -> tuple[str, dict[str, str], float]:
    """The language's code, its name and variant for the reply, and its probability."""
    requested = fields.get("language", "").replace("_", "-")
    if requested == _DETECT:
        (code, confidence), wanted = identify(text, service.languages), fields.get("preferredVariants", "").split(",")
    else:
        code, confidence, wanted = requested.partition("-")[0].lower(), 1.0, [requested]
        if code not in service.languages:
            known = ", ".join(long_code for code in service.languages for long_code in _variants(code))
            raise OptionError(f"the language parameter is {requested[:40]!r}; give auto or one of {known}")
    variants, wanted = _variants(code), [variant.strip().lower() for variant in wanted]
    long_code = next((variant for variant in variants if variant.lower() in wanted), next(iter(variants)))
    return code, {"name": variants[long_code], "code": long_code}, confidence


def _matches(result: Result, annotated: MarkedUpText, ids: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    """`ids` maps each enabled rule to the id to report for it."""
    found = [
        (
            edit.start,
            edit.end,
            "SPELLCHAN_CONTEXT" if edit.kind in CONTEXT_KINDS else "SPELLCHAN_SPELLING",
            [edit.replacement, *(alternative.text for alternative in edit.alternatives)],
        )
        for edit in result.edits
    ]
    # An unknown word gets no replacement, since some clients apply the first without asking.
    found += [(word.start, word.end, "SPELLCHAN_UNKNOWN_WORD", []) for word in result.unknown if word.islower()]
    text = result.text
    for start, end, rule, replacements in sorted(found):
        if rule not in ids or (offset := annotated.source_offset(start, end)) is None:
            continue
        before, after, length = (
            text[max(start - _CONTEXT, 0) : start],
            text[end : end + _CONTEXT],
            utf16_units(text[start:end]),
        )
        sentence = re.split(r"[.!?]\s+|\n", text[max(start - 300, 0) : start])[-1] + text[start:end]
        yield {
            "message": _RULES[rule] + ".",
            "shortMessage": "Spelling mistake",
            "replacements": [{"value": replacement} for replacement in replacements],
            "offset": offset,
            "length": length,
            "context": {
                "text": (before + text[start:end] + after).replace("\n", " "),
                "offset": utf16_units(before),
                "length": length,
            },
            "sentence": sentence + re.split(r"(?<=[.!?])\s|\n", text[end : end + 300])[0],
            "type": {"typeName": "UnknownWord"},
            "rule": {"id": ids[rule], "description": _RULES[rule], "issueType": "misspelling", "category": _CATEGORY},
            "ignoreForIncompleteSentence": False,
            "contextForSureMatch": 0,
        }


def _is_wanted(rule: str, fields: Mapping[str, str]) -> bool:
    def lists(state: str) -> bool:
        rules, categories = (fields.get(state + kind, "").split(",") for kind in ("Rules", "Categories"))
        return rule in rules or _SPELLER_IDS.get(rule) in rules or _CATEGORY["id"] in categories

    return not lists("disabled") and (fields.get("enabledOnly") not in ("true", "yes") or lists("enabled"))
