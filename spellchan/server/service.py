"""The server's correctors, and the rule for when work leaves the event loop."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, TypeVar

from anyio import CapacityLimiter, to_thread

from spellchan.correction.options import CHANNELS
from spellchan.corrector import Corrector
from spellchan.errors import OptionError
from spellchan.model.folder import AUTO, shipped_languages
from spellchan.polyglot import Polyglot

T = TypeVar("T")

DEFAULT_MAX_BODY = 1 << 20

# Work below this many characters takes less time than handing it to a thread would.
_INLINE_CHARACTERS = 500
# Long requests queue for a few threads of their own, so that they never take them all from middling ones.
_LONG_CHARACTERS = 20_000
_DEEP_LONG_CHARACTERS = 2_000


@dataclass(frozen=True)
class ServerConfig:
    """`options` are those of `Corrector.load`, and every request starts from them."""

    model: str = "en"
    options: dict[str, Any] | None = None
    max_body: int = DEFAULT_MAX_BODY
    origins: Sequence[str] = ()
    speller_rule_ids: bool = False
    is_auto: bool = False  # a request that names no language has its own told

    def to_json(self) -> str:
        return json.dumps(asdict(self))


class Service:
    def __init__(self, settings: ServerConfig) -> None:
        options = dict(settings.options or {})
        own = Corrector.load(settings.model).language
        self.language, self._channel = AUTO if settings.is_auto else own, options.get("channel", "keyboard")
        sources = {own: settings.model} | {code: code for code in shipped_languages() if code != own}
        self.languages = list(sources)
        plain = options | {"channel": "keyboard", "keyboard": None, "deep": False}  # those were for the first language
        self._correctors: dict[tuple[str, str, bool], Corrector] = {}
        for language in (*sources, AUTO):
            chosen: dict[str, Any] = options if language == self.language else plain
            corrector = Corrector.load(sources.get(language, AUTO), **chosen)
            corrector = corrector.with_model(settings.model) if isinstance(corrector, Polyglot) else corrector
            self._correctors[language, chosen.get("channel", "keyboard"), corrector.deep] = corrector
        self._deep = any(deep for _, _, deep in self._correctors)
        self._middling, self._long = CapacityLimiter(8), CapacityLimiter(2)

    def corrector(
        self,
        language: str | None,
        channel: str | None = None,
        words: Sequence[str] = (),
        confidence: float | None = None,
        deep: bool | None = None,
    ) -> Corrector:
        """Names are only ever looked up here, so a request cannot turn one into a path."""
        language = language or self.language
        if language not in (*self.languages, AUTO):
            raise OptionError(f"unknown language {language!r}: this server has {', '.join(self.languages)}")
        usual = self._channel if language == self.language else "keyboard"
        if channel is not None and channel not in CHANNELS:
            raise OptionError(f"unknown channel {channel!r}: choose {' or '.join(CHANNELS)}")
        has_deep = self._deep and language == self.language
        if deep and not has_deep:
            flags = f"--lang {language} --deep"
            raise OptionError(f"this server has no second pass for {language}; its operator can start it with {flags}")
        # A saved channel that the server was started with is its OCR channel.
        channel = usual if channel is None or (channel == "ocr" and usual not in CHANNELS) else channel
        key = (language, channel, has_deep and deep is not False)
        if key not in self._correctors:
            changes = ({} if channel == usual else {"channel": channel}) | ({} if key[2] else {"deep": False})
            self._correctors[key] = self._correctors[language, usual, has_deep].with_options(**changes)
        corrector = self._correctors[key].with_words(words) if words else self._correctors[key]
        return corrector if confidence is None else corrector.with_options(min_confidence=confidence)

    async def run(self, work: Callable[[], T], characters: int, may_load: bool = False) -> T:
        """`may_load` says that the work may first have to build something large. No second pass is quick."""
        if characters <= _INLINE_CHARACTERS and not (may_load or self._deep):
            return work()
        is_long = characters > (_DEEP_LONG_CHARACTERS if self._deep else _LONG_CHARACTERS)
        return await to_thread.run_sync(work, limiter=self._long if is_long else self._middling)
