"""The server's checkers, and the choice between doing a request's work on the event loop or in a thread."""

import json
import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from anyio import CapacityLimiter, to_thread

from spellchan.correction.options import CHANNELS, checked_also
from spellchan.corrector import Corrector
from spellchan.decoding.usage import Usage
from spellchan.documents.checker import Checker
from spellchan.errors import OptionError
from spellchan.model.folder import AUTO, VARIETIES, shipped_languages, split_variety
from spellchan.project.factory import CheckerFactory

T = TypeVar("T")

DEFAULT_MAX_BODY = 1 << 20

# Work below this many characters takes less time than handing it to a thread would.
_INLINE_CHARACTERS = 500
# Long requests queue for a few threads of their own, so that they cannot hold up the others.
_LONG_CHARACTERS = 20_000
_DEEP_LONG_CHARACTERS = 2_000


@dataclass(frozen=True)
class ServerConfig:
    """`lang`, `model` and `options` are as for a `CheckerFactory`, and are the defaults of every request.

    `usage_file` has a pickled `Usage`, which the command has learned once for all its workers.
    """

    lang: str | None = None
    model: str | None = None
    options: dict[str, Any] | None = None
    max_body: int = DEFAULT_MAX_BODY
    origins: Sequence[str] = ()
    speller_rule_ids: bool = False
    usage_file: str | None = None

    def to_json(self) -> str:
        return json.dumps(asdict(self))


class _CorrectorKey(NamedTuple):
    """The last three are None unless a request sets them."""

    language: str
    channel: str
    deep: bool
    also: tuple[str, ...] | None = None
    informal: bool | None = None
    variety: str | None = None


class Service:
    def __init__(self, config: ServerConfig) -> None:
        options = dict(config.options or {})
        default = CheckerFactory(config.lang, config.model, **options).checker()
        self.language, self._channel = default.language, options.get("channel", "keyboard")
        self.languages = list(dict.fromkeys([default.languages[0], *shipped_languages()]))
        self._also, self._deep = checked_also(options.get("also")), default.corrector.deep
        self._correctors = {_CorrectorKey(self.language, self._channel, self._deep): default.corrector}
        models = {self.languages[0]: config.model, AUTO: config.model or config.lang}
        # These three options are meant for the default language alone.
        options |= {"channel": "keyboard", "keyboard": None, "deep": False}
        for language in (*self.languages, AUTO):
            if language != self.language:
                factory = CheckerFactory(language, models.get(language), code=False, **options | {"also": ()})
                self._correctors[_CorrectorKey(language, "keyboard", False)] = self._with_default_also(
                    factory.corrector()
                )
        usage = pickle.loads(Path(config.usage_file).read_bytes()) if config.usage_file else None
        self._usages = _by_language(usage, self.language, self.languages) if usage else {}
        is_held = split_variety(config.lang)[1]
        self._lenient = Checker(default.corrector.with_options(variety=None), usage=usage) if is_held else None
        self._medium, self._long = CapacityLimiter(8), CapacityLimiter(2)

    def checker(
        self,
        language: str | None,
        channel: str | None = None,
        words: Sequence[str] = (),
        confidence: float | None = None,
        deep: bool | None = None,
        syntax: str | None = None,
        also: str | Sequence[str] | None = None,
        informal: bool | None = None,
    ) -> Checker:
        """The checker for a request's options. Names are only looked up, so a request cannot name a path."""
        language, variety = VARIETIES.get(language or "", (language or self.language, None))
        if language not in (*self.languages, AUTO):
            raise OptionError(f"unknown language {language!r}: this server has {', '.join(self.languages)}")
        default_channel = self._channel if language == self.language else "keyboard"
        if channel is not None and channel not in CHANNELS:
            raise OptionError(f"unknown channel {channel!r}: choose {' or '.join(CHANNELS)}")
        has_deep = self._deep and language == self.language
        if deep and not has_deep:
            flags = f"--lang {language} --deep"
            raise OptionError(f"this server has no second pass for {language}; its operator can start it with {flags}")
        # A saved channel that the server was started with is its OCR channel.
        channel = (
            default_channel if channel is None or (channel == "ocr" and default_channel not in CHANNELS) else channel
        )
        names = None if also is None else checked_also(also)
        key = _CorrectorKey(language, channel, has_deep and deep is not False, names, informal, variety)
        if key not in self._correctors:
            changes = ({} if channel == default_channel else {"channel": channel}) | (
                {} if key.deep else {"deep": False}
            )
            changes |= {} if informal is None else {"informal": informal}
            changes |= {"variety": variety} if variety else {}
            changed = self._correctors[_CorrectorKey(language, default_channel, has_deep)].with_options(
                **changes, also=names
            )
            self._correctors[key] = self._with_default_also(changed) if names is None else changed
        corrector = self._correctors[key].with_words(words) if words else self._correctors[key]
        corrector = corrector if confidence is None else corrector.with_options(min_confidence=confidence)
        return Checker(corrector, syntax, usage=self._usages.get(language))

    def in_any_variety(self, language: str) -> Checker:
        """As `checker`, but it accepts British and American spelling even if the server is held to one."""
        return self._lenient if self._lenient and language == self.language else self.checker(language)

    def _with_default_also(self, corrector: Corrector) -> Corrector:
        """The operator's further kinds of edit apply wherever they can: no request is refused for their sake."""
        kept: list[str] = []
        for name in self._also:
            with suppress(OptionError):
                corrector = corrector.with_options(also=[*kept, name])
                kept.append(name)
        return corrector

    def is_loaded(self, language: str | None) -> bool:
        """Whether a request in this language finds all that it needs. The language identifier loads on first use."""
        return (language or self.language) in self.languages

    async def run(self, work: Callable[[], T], characters: int, may_load: bool = False) -> T:
        """Only quick work runs on the event loop: not one that `may_load` something large, nor a second pass."""
        if characters <= _INLINE_CHARACTERS and not (may_load or self._deep):
            return work()
        is_long = characters > (_DEEP_LONG_CHARACTERS if self._deep else _LONG_CHARACTERS)
        return await to_thread.run_sync(work, limiter=self._long if is_long else self._medium)


def _by_language(usage: Usage, surveyed: str, languages: Sequence[str]) -> dict[str, Usage]:
    """The counts hold only in the language that they were `surveyed` in, but the catalogue holds in all."""
    whole = usage if surveyed == AUTO else Usage()
    if surveyed != AUTO:
        whole.of(surveyed).add_counts(usage, 1)
    usages = {AUTO: whole} | {language: whole.of(language) for language in languages}
    for one in usages.values():
        one.catalogue = usage.catalogue
    usage.catalogue.index()  # now, and not in the first request
    return usages
