"""Interpret a page's content streams, to find each invisible string and where its glyphs lie (ISO 32000, 9.3-9.4).

OCR engines draw their text in rendering mode 3, which paints nothing. Text in any other mode is only noticed.
"""

import warnings
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import pikepdf
from pikepdf import Matrix

from spellchan.documents.containers.pdf.fonts import Font, UnknownFont

_INVISIBLE = 3
_MAX_DEPTH = 12  # of forms within forms
_MAX_FORMS = 10_000  # drawn on one page; a few forms that draw each other twice would take for ever
# What a malformed dictionary or operand raises. A warning means that a stream would not be written back whole.
_MALFORMED = (pikepdf.PdfError, AttributeError, LookupError, TypeError, ValueError, ArithmeticError, Warning)


@dataclass(eq=False)
class Content:
    """A page's content, or a form that `parent` draws by this `name`."""

    owner: Any
    resources: Any
    parent: "Content | None" = None
    name: str = ""
    instructions: list[Any] = field(default_factory=list)
    drawn: Counter[str] = field(default_factory=Counter)  # how often it draws each form

    @property
    def depth(self) -> int:
        return self.parent.depth + 1 if self.parent else 0

    @property
    def is_drawn_once(self) -> bool:
        return not self.parent or (self.parent.drawn[self.name] == 1 and self.parent.is_drawn_once)


@dataclass(frozen=True)
class TextState:
    """The part of the graphics state that text depends on. `font` is None if it is unknown."""

    matrix: Matrix  # from user space to the page as it is shown, from its top left corner
    font: Font | None = None
    font_name: str = ""
    size: float = 0
    scale: float = 1
    character_spacing: float = 0
    word_spacing: float = 0
    leading: float = 0
    rise: float = 0
    mode: int = 0


class Glyph(NamedTuple):
    """`start` and `end` are distances along the baseline from the start of its string, in text space."""

    code: bytes
    text: str
    start: float
    end: float


@dataclass(eq=False)
class ShownString:
    """What one instruction shows. `matrix` takes its text space to the page, and `width` is how far it moves on."""

    content: Content
    index: int
    state: TextState
    font: Font
    matrix: Matrix
    glyphs: list[Glyph]
    width: float
    is_fixed: bool = False  # rewriting it might move visible text, or would not change the text that viewers give

    def point(self, distance: float, ems: float = 0) -> complex:
        return complex(*self.matrix.transform((distance, self.state.rise + ems * self.state.size)))


class PageContent:
    def __init__(self, page: pikepdf.Page) -> None:
        self.strings: list[ShownString] = []
        self.has_visible_text = self.has_fixed_text = False
        self._fonts: dict[tuple[int, int], Font | None] = {}
        self._forms = 0
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", UserWarning)
                _Interpreter(self, Content(page, page.obj.get("/Resources", {})), TextState(_as_shown(page))).run()
        except _MALFORMED:
            self.strings, self.has_fixed_text = [], True
        free = [string for string in self.strings if not string.is_fixed and string.content.is_drawn_once]
        self.has_fixed_text |= len(free) < len(self.strings)
        self.strings = free

    def font(self, font: Any) -> Font | None:
        if font is None:
            return None
        if not font.is_indirect or font.objgen not in self._fonts:
            try:
                self._fonts[font.objgen] = Font(font)
            except (UnknownFont, *_MALFORMED):
                self._fonts[font.objgen] = None
        return self._fonts[font.objgen]

    def read_form(self, form: Content, state: TextState, is_replaced: bool) -> None:
        self._forms += 1
        if form.depth > _MAX_DEPTH or self._forms > _MAX_FORMS:
            raise ValueError("too many forms")
        _Interpreter(self, form, state, is_replaced).run()


class _Interpreter:
    def __init__(self, page: PageContent, content: Content, state: TextState, is_replaced: bool = False) -> None:
        self._page, self._content, self._state = page, content, state
        self._saved: list[TextState] = []
        self._marks = [is_replaced]  # for each open piece of marked content, whether ActualText replaces its text
        self._start_line(Matrix())

    def run(self) -> None:
        self._content.instructions = list(pikepdf.parse_content_stream(self._content.owner))
        for index, instruction in enumerate(self._content.instructions):
            operator = str(instruction.operator)
            if operator in ("Tj", "TJ", "'", '"'):
                self._show(index, operator, list(instruction.operands))
            elif operator.startswith("T") or operator == "BT":
                self._set_text_state(operator, list(instruction.operands))
            elif operator in ("q", "Q", "cm", "gs", "Do", "BMC", "BDC", "EMC"):
                self._set_graphics_state(operator, list(instruction.operands))

    def _set_text_state(self, operator: str, operands: list[Any]) -> None:
        match operator, operands:
            case "BT", _:
                self._start_line(Matrix())
            case "Tm", _:
                self._start_line(Matrix(*map(float, operands)))
            case "Td" | "TD", [x, y]:
                self._set(leading=-float(y) if operator == "TD" else self._state.leading)
                self._start_line(Matrix(1, 0, 0, 1, float(x), float(y)) @ self._line)
            case "T*", _:
                self._start_line(Matrix(1, 0, 0, 1, 0, -self._state.leading) @ self._line)
            case "Tf", [name, size]:
                self._set(font=self._page.font(self._resource("/Font", name)), font_name=str(name), size=float(size))
            case "Tz", [percent]:
                self._set(scale=float(percent) / 100)
            case "Tr", [mode]:
                self._set(mode=int(mode))
            case "Tc" | "Tw" | "TL" | "Ts", [value]:
                names = {"Tc": "character_spacing", "Tw": "word_spacing", "TL": "leading", "Ts": "rise"}
                self._set(**{names[operator]: float(value)})
            case _:
                raise ValueError("wrong operands")

    def _set_graphics_state(self, operator: str, operands: list[Any]) -> None:
        match operator, operands:
            case "q", _:
                self._saved.append(self._state)
            case "Q", _ if self._saved:
                self._state = self._saved.pop()
            case "cm", _:
                self._set(matrix=Matrix(*map(float, operands)) @ self._state.matrix)
            case "gs", [name] if "/Font" in (self._resource("/ExtGState", name) or ()):
                self._set(font=None)
            case "BMC" | "BDC", [*_, last]:
                given = self._resource("/Properties", last) if isinstance(last, pikepdf.Name) else last
                self._marks.append(isinstance(given, pikepdf.Dictionary) and "/ActualText" in given)
            case "EMC", _ if len(self._marks) > 1:
                self._marks.pop()
            case "Do", [name]:
                self._draw(name)

    def _draw(self, name: Any) -> None:
        form, content = self._resource("/XObject", name), self._content
        if form is not None and form.get("/Subtype") == "/Form":
            content.drawn[str(name)] += 1
            matrix = Matrix(*map(float, form.get("/Matrix", ()))) @ self._state.matrix
            inner = Content(form, form.get("/Resources", content.resources), content, str(name))
            # An inherited font has no name in the form, by which it could be chosen again after a new word.
            self._page.read_form(inner, replace(self._state, matrix=matrix, font=None), any(self._marks))

    def _show(self, index: int, operator: str, operands: list[Any]) -> None:
        if operator == '"':
            self._set(word_spacing=float(operands[0]), character_spacing=float(operands[1]))
        if operator in "'\"":
            self._set_text_state("T*", [])
        state, items = self._state, list(operands[-1]) if operator == "TJ" else operands[-1:]
        has_text = any(isinstance(item, pikepdf.String) and bytes(item) for item in items)
        if state.mode != _INVISIBLE:
            self._page.has_visible_text |= has_text
            while self._on_line:
                self._on_line.pop().is_fixed = True
            return
        try:
            if not (state.font and state.size * state.scale):
                raise UnknownFont
            glyphs, width = _glyphs(items, state, state.font)
        except UnknownFont:
            self._page.has_fixed_text |= has_text
            return
        matrix = Matrix(1, 0, 0, 1, self._advance, 0) @ self._line @ state.matrix
        string = ShownString(self._content, index, state, state.font, matrix, glyphs, width, any(self._marks))
        self._page.strings.append(string)
        self._on_line.append(string)
        self._advance += width

    def _start_line(self, matrix: Matrix) -> None:
        self._line, self._advance = matrix, 0.0
        self._on_line: list[ShownString] = []  # whatever is shown next starts where these end

    def _set(self, **values: Any) -> None:
        self._state = replace(self._state, **values)

    def _resource(self, kind: str, name: Any) -> Any:
        return self._content.resources.get(kind, {}).get(str(name))


def _glyphs(items: list[Any], state: TextState, font: Font) -> tuple[list[Glyph], float]:
    """The glyphs of strings and of the numbers that move them, and the width of them all."""
    glyphs, distance, step = [], 0.0, font.code_length
    for item in items:
        if not isinstance(item, pikepdf.String):
            distance -= float(item) / 1000 * state.size * state.scale
            continue
        codes = bytes(item)
        if len(codes) % step:
            raise UnknownFont
        for code in (codes[at : at + step] for at in range(0, len(codes), step)):
            text, width = font.glyph(code)
            spacing = state.character_spacing + state.word_spacing * (code == b" ")
            glyphs.append(
                Glyph(code, text, distance, distance := distance + (width * state.size + spacing) * state.scale)
            )
    return glyphs, distance


def _as_shown(page: pikepdf.Page) -> Matrix:
    media, crop = pikepdf.Rectangle(page.mediabox), pikepdf.Rectangle(page.cropbox)
    left, right, bottom, top = (
        max(media.llx, crop.llx),
        min(media.urx, crop.urx),
        max(media.lly, crop.lly),
        min(media.ury, crop.ury),
    )
    turned = {90: (0, 1, 1, 0, -bottom, -left), 180: (-1, 0, 0, 1, right, -bottom), 270: (0, -1, -1, 0, top, right)}
    return Matrix(*turned.get(int(page.obj.get("/Rotate", 0)) % 360, (1, 0, 0, -1, -left, top)))
