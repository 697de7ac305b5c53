"""Released pickles of `Corrector.load("auto")` call `spellchan.polyglot.Polyglot(options, sources)`."""

from spellchan.corrector import AutoCorrector

Polyglot = AutoCorrector.of
