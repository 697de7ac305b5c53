"""The server's correctors, and the rule for when work leaves the event loop."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, TypeVar

from anyio import CapacityLimiter, to_thread

from spellchan.correction.options import CHANNELS
from spellchan.corrector import Corrector
from spellchan.errors import OptionError
from spellchan.model.folder import shipped_languages

T = TypeVar("T")

DEFAULT_MAX_BODY = 1 << 20

# Work below this many characters takes less time than handing it to a thread would.
_INLINE_CHARACTERS = 500
# Long requests queue for a few threads of their own, so that they never take them all from middling ones.
_LONG_CHARACTERS = 20_000
_DEEP_LONG_CHARACTERS = 2_000


@dataclass(frozen=True)
class Settings:
    """`options` are those of `Corrector.load`, and every request starts from them."""

    model: str = "en"
    options: dict[str, Any] | None = None
    max_body: int = DEFAULT_MAX_BODY
    origins: Sequence[str] = ()
    speller_rule_ids: bool = False

    def to_json(self) -> str:
        return json.dumps(asdict(self))


class Service:
    def __init__(self, settings: Settings) -> None:
        options = dict(settings.options or {})
        first = Corrector.load(settings.model, **options)
        self.language, self._channel = first.language, options.pop("channel", "keyboard")
        self._correctors = {(first.language, self._channel, first.deep): first}
        self.languages = list(dict.fromkeys([first.language, *shipped_languages()]))
        self._deep = first.deep
        options |= {"keyboard": None, "deep": False}  # these were chosen for the first language
        for language in self.languages[1:]:
            self._correctors[language, "keyboard", False] = Corrector.load(language, **options)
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
        if language not in self.languages:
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
