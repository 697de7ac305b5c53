"""Make a `Checker` from the user's options and a project's settings, for the commands, the server and the editors.

The user's language and threshold take precedence over the project's. Their word lists add up, and so do
their further kinds of edit.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from spellchan.correction.options import checked_also
from spellchan.corrector import AutoCorrector, Corrector
from spellchan.documents.checker import Checker
from spellchan.errors import InputError, OptionError
from spellchan.model.folder import AUTO, split_variety
from spellchan.model.model import open_model
from spellchan.project.settings import NO_SETTINGS, ProjectSettings, refuse_special_file


class CheckerFactory:
    def __init__(
        self,
        lang: str | None = None,
        model: str | Path | None = None,
        word_files: Sequence[Path] = (),
        code: bool = False,
        **options: Any,
    ) -> None:
        """`model` is a model's folder; with a `lang` of "auto" it joins the shipped ones, as the default language.

        `options` are the keywords of `Corrector.load`.
        """
        self._source = AUTO if lang == AUTO else chosen_model(lang, model)
        self._variety = split_variety(lang)[1] if model else None
        self._added_model = model if lang == AUTO else None
        self._unread_files, self.code = word_files, code
        self.options = options  # the first corrector adds the words of `word_files`, since a pipe can be read only once

    def checker(
        self, settings: ProjectSettings = NO_SETTINGS, personal: Path | None = None, **read_options: Any
    ) -> Checker:
        """`read_options` are the `syntax`, `encoding` and `field` of a `Checker`."""
        return Checker(self.corrector(settings, personal), code=self.code or settings.code, **read_options)

    def corrector(self, settings: ProjectSettings = NO_SETTINGS, personal: Path | None = None) -> Corrector:
        """`personal` is the user's own word list for editors, which need not exist yet."""
        source = self._source or settings.model
        # While the model is held open here, `load` does not verify its files a second time.
        model = None if source == AUTO else open_model(source)
        language = model.settings["language"] if model else AUTO
        if self._unread_files:
            self.options["words"] = [*self.options.get("words", ()), *_words_in(self._unread_files, language)]
            self._unread_files = ()
        words = [*_project_words(settings, language), *self.options.get("words", ())]
        words += _words_in([personal], language) if personal and personal.is_file() else ()
        also = (*settings.also, *checked_also(self.options.get("also")))
        options: dict[str, Any] = self.options | {"words": words, "also": also}
        if options.get("min_confidence") is None:
            options["min_confidence"] = settings.min_confidence
        corrector = Corrector.load(source, **options)
        if self._variety:
            corrector = corrector.with_options(variety=self._variety)
        if self._added_model and isinstance(corrector, AutoCorrector):
            return corrector.with_model(self._added_model)
        return corrector


def chosen_model(lang: str | None, model: str | Path | None) -> str | Path | None:
    """The model that `--lang` and `--model` name together, if either is given."""
    if model and lang and split_variety(lang)[0] != (language := open_model(model).settings["language"]):
        raise OptionError(f"{model} is a model for {language}, not {lang}; leave out --lang")
    return model or lang


def _project_words(settings: ProjectSettings, language: str) -> list[str]:
    words = list(settings.words)
    try:
        for path in dict.fromkeys(settings.word_files):
            refuse_special_file(path)
            words += _words_in([path], language)
    except InputError as error:
        raise InputError(f"{settings.path}, word-files: {error}") from None
    return words


def _words_in(paths: Sequence[Path], language: str) -> list[str]:
    from spellchan.documents.word_lists import read_word_list

    return [line for path in paths for line in read_word_list(path, language)]
