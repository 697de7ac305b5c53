"""A corrector's options: validated, and in a form that can be compared, hashed and pickled."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

from spellchan.channel.keyboards import layout_letters, neighbouring_keys
from spellchan.channel.learned import LearnedChannel
from spellchan.errors import OptionError
from spellchan.model.model import Model

CHANNELS = ("keyboard", "ocr")
# The names that `also` takes, and the kind of their edits.
FURTHER_KINDS = {"endings": "ending", "capitals": "capital"}
_NEEDS = {
    "endings": "typed English, French or German, and a model that has weights for them",
    "capitals": "a language with an alphabet",
}


@dataclass(frozen=True)
class Options:
    """Their `repr` is hashed into the fingerprints that `clean` stores, so changing it makes finished files stale."""

    channel: str | LearnedChannel = "keyboard"
    words: tuple[str, ...] = ()
    min_confidence: float | None = None
    keyboard: str | None = None
    informal: bool = False
    deep: bool | str = field(default=False, repr=False)  # a fingerprint hashes that model itself, not its path
    also: tuple[str, ...] = field(default=(), repr=False)  # hashed separately, and so only if it is not empty
    variety: str | None = field(default=None, repr=False)  # likewise; such as "GB"

    def updated(self, **changes: Any) -> "Options":
        if "channel" in changes:
            changes["channel"] = _channel(changes["channel"])
        if "words" in changes:
            changes["words"] = _lines(changes["words"])
        if "deep" in changes:
            changes["deep"] = _deep(changes["deep"])
        if "also" in changes:
            changes["also"] = checked_also(changes["also"])
        confidence = changes.get("min_confidence")
        if confidence is not None and not (isinstance(confidence, Real) and 0 <= float(confidence) <= 1):
            raise OptionError(f"min_confidence is a probability: give a number from 0 to 1, not {confidence!r}")
        return replace(self, **changes)

    def with_words(self, words: Iterable[str]) -> "Options":
        return replace(self, words=self.words + _lines(words))

    def check_also(self, models: Iterable[Model], whose: str) -> None:
        """Raise an error if `also` asks for edits that none of `models` can make. It reads no more than it must."""
        missing, remaining = set(self.also), iter(models)
        while missing and (model := next(remaining, None)):
            missing -= set(self._also_in(model))
        if missing:
            raise OptionError(
                f"{whose} cannot correct {min(missing)} with the {self._channel_name} channel; "
                f"that needs {_NEEDS[min(missing)]}, so leave {min(missing)!r} out of the option or setting `also`"
            )

    def check_without_model(self) -> None:
        """Raise the errors that opening any language's model with these options would raise."""
        if self.keyboard:
            neighbouring_keys(self.keyboard)
        if self.deep:
            from spellchan.rescoring.scorers.opening import check_libraries, scorer_for

            if isinstance(self.deep, str):
                scorer_for(self.deep)
            else:  # each language's own model is fetched only if that language occurs
                check_libraries()

    def applicable_to(self, model: Model) -> "Options":
        """These options for one of several languages.

        A learned channel applies to its own language. A keyboard layout applies to the languages that are typed on one
        with the same alphabet: `dvorak` not to Russian, and none to Chinese, which is typed through an input method.
        A further kind of edit applies to the languages that have it.
        """
        channel = self.channel
        if isinstance(channel, LearnedChannel) and channel.language != model.settings["language"]:
            channel = "ocr"
        fits = self.keyboard and layout_letters(self.keyboard) & layout_letters(model.settings["keyboard"])
        return replace(self, channel=channel, keyboard=self.keyboard if fits else None, also=self._also_in(model))

    @property
    def _channel_name(self) -> str:
        return self.channel if isinstance(self.channel, str) else "ocr"

    def _also_in(self, model: Model) -> tuple[str, ...]:
        judge = model.settings["channels"].get(self._channel_name, {}).get("judge", {})
        has = {"endings": "ending" in judge, "capitals": model.settings.get("script") != "han"}
        return tuple(name for name in self.also if has[name])


def checked_also(also: object) -> tuple[str, ...]:
    """One name or several, sorted and without duplicates."""
    given = [also] if isinstance(also, str) else () if also is None else also
    if not isinstance(given, Iterable) or isinstance(given, bytes | Mapping):
        raise OptionError(f'also takes a list of names, such as ["endings"], not {type(also).__name__}')
    names = list(given)
    for name in names:
        if not isinstance(name, str) or name not in FURTHER_KINDS:
            shown = repr(name[:40]) if isinstance(name, str) else f"a value of type {type(name).__name__}"
            raise OptionError(f"also takes {' or '.join(FURTHER_KINDS)}, not {shown}")
    return tuple(sorted(set(names)))


def split_words(lines: Iterable[str]) -> tuple[list[str], dict[str, str]]:
    """Divide the lines of a word list into words to protect and corrections to force."""
    words, forced = [], {}
    for line in lines:
        wrong, tab, right = line.partition("\t")
        wrong, right = wrong.strip(), right.strip()
        if tab:
            forced[wrong] = right
        words.append(right if tab else wrong)
    return words, forced


def _channel(channel: str | os.PathLike[str] | LearnedChannel) -> str | LearnedChannel:
    if isinstance(channel, LearnedChannel) or (isinstance(channel, str) and channel in CHANNELS):
        return channel
    if not isinstance(channel, str | os.PathLike) or not os.path.isfile(channel):
        raise OptionError(f"unknown channel {str(channel)!r}: give {' or '.join(CHANNELS)}, or a saved channel's file")
    return LearnedChannel.read(channel)


def _deep(deep: bool | str | os.PathLike[str] | None) -> bool | str:
    if deep is None or isinstance(deep, bool):
        return bool(deep)
    if not isinstance(deep, str | os.PathLike):
        raise OptionError(f"deep takes True, or a model's name or path, not {deep!r}")
    from spellchan.rescoring.scorers.opening import model_name

    return model_name(deep)


def _lines(words: Iterable[str]) -> tuple[str, ...]:
    if isinstance(words, str | bytes | os.PathLike):
        raise OptionError("words takes a list of words, not one string or a path: write words=[...]")
    lines = []
    for number, word in enumerate(words, 1):
        if not isinstance(word, str):
            raise OptionError(f"word {number} is {word!r}: words must be strings")
        line = word.removeprefix("\ufeff").strip()
        if line.count("\t") > 1:
            raise OptionError(f"line {number} of the words has more than one tab: write a word, or wrong<TAB>right")
        if line:
            lines.append(line)
    return tuple(lines)
