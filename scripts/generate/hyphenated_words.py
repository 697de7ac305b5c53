"""List the French words that are written with hyphens, which the model's lexicon knows only by their parts."""

import argparse
import re
from pathlib import Path

import spellchan
from scripts.model_sources import french

TARGET = Path(spellchan.__file__).parent / "orthography/hyphenated-fr.txt"

# A noun that is made of a phrase, such as un à-côté, is far rarer than the phrase.
_PHRASE = re.compile(
    r"(?:à|au|bien(?!-(?:être|aim|fond|pens))|ce|chez|de|déjà|du|en|entre|faire|fait|il|je|l[ae]|mal|moins|on|par|pas|plus|pour|prêt|"
    r"quant|sans|sur|tout|toute|trop|un)-|\w+-(?:de|en|le|la|les|que|on|tout|pas|ci|là|né|née)$|peut-être"
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, default=Path(__file__).resolve().parents[2] / ".cache")
    package, knows = french.CLASSICAL, spellchan.Corrector.load("fr").knows
    stems = {
        word.stem.lower().replace("’", "'") for word in french.dictionary(package, parser.parse_args().cache).stems
    }
    words = [stem for stem in stems if "-" in stem and all(map(knows, stem.split("-"))) and not _PHRASE.match(stem)]
    credit = f"# From the {package}, by {package.credit}.\n# Licence: {package.licence}.\n"
    TARGET.write_text(credit + "".join(f"{word}\n" for word in sorted(words)), "utf-8", newline="\n")


if __name__ == "__main__":
    main()
