"""Copy the commonest words of the English, French and German lexicons, for spellchan.language.frequent_words."""

import argparse
import textwrap

from spellchan.language.frequent_words import LANGUAGES, path_of
from spellchan.lexicon.lexicon import Flag
from spellchan.model.model import open_model

_MIN_PRIOR = -5.7
_STEPS = 4  # for each factor of ten


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    for language in LANGUAGES:
        lexicon, entries = open_model(language).lexicon, []
        for at, word in enumerate(lexicon.words):
            entry = lexicon.entry(at)
            if entry["prior"] > _MIN_PRIOR and word.isalpha() and not entry["flags"] & Flag.DOUBTFUL:
                entries.append(f"{word}:{round(entry['prior'] * _STEPS) / _STEPS:g}")
        lines = [f"# From the lexicon of models/{language}, whose NOTICE gives its sources and terms."]
        lines += (f" {line}" for line in textwrap.wrap(" ".join(sorted(entries)), 119, break_on_hyphens=False))
        path_of(language).write_text("\n".join(lines) + "\n", "utf-8", newline="\n")


if __name__ == "__main__":
    main()
