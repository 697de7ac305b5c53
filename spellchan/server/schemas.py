"""The JSON API's bodies. Requests are validated against them; responses are only documented by them.

The class names are those of the OpenAPI document. `Suggestion`, `Edit` and `Result` describe the JSON form of the
classes of those names in `correction/results.py`.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from spellchan.correction.options import FURTHER_KINDS
from spellchan.documents.formats import SYNTAXES

MOST_TEXTS = 10_000
MOST_WORDS = 10_000

# Giving a length, even 0, also makes pydantic refuse lone surrogates.
Text = Annotated[str, Field(min_length=0)]
Word = Annotated[str, Field(max_length=200, pattern=r"^[^\t]*\t?[^\t]*$")]
Span = Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=2, max_length=2)]
FurtherKind = Annotated[str, Field(min_length=0, json_schema_extra={"enum": [*FURTHER_KINDS]})]


class CorrectRequest(BaseModel):
    """Give either `text` or `texts`."""

    model_config = ConfigDict(
        extra="forbid",
        strict=True,
        json_schema_extra={
            "oneOf": [
                {"required": [name], "properties": {name: {"type": kind}}}
                for name, kind in (("text", "string"), ("texts", "array"))
            ],
            "examples": [{"text": "I got a leter form my bank."}],
        },
    )

    text: Text | None = None
    texts: Annotated[list[Text | None], Field(max_length=MOST_TEXTS)] | None = None
    lang: Text | None = None
    channel: Literal["keyboard", "ocr"] | None = None
    syntax: Literal[SYNTAXES] | None = Field(  # type: ignore[valid-type]
        None, description="Check only the prose of a document in this format, and follow its directives."
    )
    words: Annotated[list[Word], Field(max_length=MOST_WORDS)] | None = None
    min_confidence: Annotated[float, Field(ge=0, le=1)] | None = None
    deep: bool | None = Field(None, description="false skips the second pass; true is refused if there is none.")
    also: list[FurtherKind] | FurtherKind | None = Field(
        None, description="Further kinds of edit to make, in place of the server's default."
    )
    informal: bool | None = Field(None, description="Write out informal forms such as u and thx.")
    protect: Annotated[list[Span], Field(max_length=MOST_WORDS)] | None = Field(
        None, description="Spans of `text` that are never edited."
    )
    identify: bool | None = Field(None, description="Also give the language of each paragraph.")


class Suggestion(BaseModel):
    text: str
    probability: float


class Edit(BaseModel):
    """Offsets count Unicode code points."""

    start: int
    end: int
    original: str
    replacement: str
    confidence: float
    kind: str
    alternatives: list[Suggestion]


class Paragraph(BaseModel):
    start: int
    end: int
    language: str


class Result(BaseModel):
    corrected: str
    edits: list[Edit]
    unknown: list[str]
    unknown_spans: list[Span]
    paragraphs: list[Paragraph] | None = Field(None, description="Only with `identify`.")


class Results(BaseModel):
    results: list[Result | None]


class Suggestions(BaseModel):
    word: str
    suggestions: list[Suggestion]


class Health(BaseModel):
    status: str
    languages: list[str]


class Problem(BaseModel):
    detail: str
