"""Make the data that the OCR channels are learned from.

    python -m scripts.generate.ocr_pairs pairs     # ocr-pairs-en.tsv.gz: line as read, line as printed
    python -m scripts.generate.ocr_pairs glyphs    # glyph-similarity-*.tsv and the trainer's glyph_similarity.txt

The files are committed, so a model rebuilds without this script. It needs Pillow, npm, and from Debian
tesseract-ocr and the font packages in ocr_data/typefaces.py. The same seed and package versions give the same files.
"""

import argparse
import gzip
import sys
from pathlib import Path

from tqdm import tqdm

from scripts.model_sources.english_prose import PROSE
from scripts.model_sources.prose import prose
from scripts.ocr_data.glyphs import (
    blackletter_look_alikes,
    cyrillic_look_alikes,
    glyph_strings,
    look_alikes,
    other_look_alikes,
)
from scripts.ocr_data.pairs import Pair, make_pairs, word_error_rate
from scripts.ocr_data.tesseract import engine_without_dictionaries
from scripts.ocr_data.typefaces import TYPEFACES, blackletter
from spellchan.errors import SpellchanError
from spellchan.training.channel.glyph_rules import GLYPH_SIMILARITY

# The pairs are committed, so only public-domain prose is printed. A name listed twice is drawn twice as often.
PUBLIC_DOMAIN = (
    "state-of-the-union",
    "state-of-the-union",
    "gutenberg",
    "gutenberg",
    "austen",
    "moby-dick",
    "factbook",
)
MIN_SHARE_OF_GLYPH_FACES = 5  # leaves out the italics and other rare faces
SCRIPTS = Path(__file__).resolve().parents[1]
DATA = SCRIPTS / "data"


def write_pairs(folder: Path, cache: Path, words: int, seed: int) -> None:
    paragraphs = {source.name: list(prose(source, cache)) for source in PROSE if source.name in PUBLIC_DOMAIN}
    legacy, neural = (engine_without_dictionaries(cache, legacy=legacy) for legacy in (True, False))
    pages = make_pairs([paragraphs[name] for name in PUBLIC_DOMAIN], legacy, neural, seed)
    pairs: list[Pair] = []
    done = 0
    with tqdm(total=words, unit=" words") as progress:
        while done < words:
            page = next(pages)
            pairs += page
            count = sum(len(gold.split()) for _, gold in page)
            done += count
            progress.update(count)
    text = "".join(f"{noisy}\t{gold}\n" for noisy, gold in pairs)
    (folder / "ocr-pairs-en.tsv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
    print(f"{len(pairs)} lines, {done} words, word error rate {word_error_rate(pairs):.1%}", file=sys.stderr)


def write_glyphs(folder: Path, cache: Path) -> None:
    faces = [face for face in TYPEFACES if face.share >= MIN_SHARE_OF_GLYPH_FACES]
    tables = {
        folder / "glyph-similarity-en.tsv": look_alikes(glyph_strings(), faces),
        folder / "glyph-similarity-ru.tsv": cyrillic_look_alikes(faces),
        folder / "glyph-similarity-blackletter.tsv": blackletter_look_alikes(blackletter(cache)),
        GLYPH_SIMILARITY if folder == DATA else folder / GLYPH_SIMILARITY.name: other_look_alikes(faces),
    }
    for path, rows in tables.items():
        path.write_bytes(
            "".join(f"{printed}\t{read}\t{similarity:.3f}\n" for printed, read, similarity in rows).encode()
        )
        print(f"{path.name}: {len(rows)} look-alikes", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["pairs", "glyphs"])
    parser.add_argument("--out", type=Path, default=DATA, help="folder to write to")
    parser.add_argument("--cache", type=Path, default=SCRIPTS.parent / ".cache", help="folder for downloads")
    parser.add_argument("--words", type=int, default=150_000, help="how many words to print and read")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.words < 1 or options.seed < 0:
        parser.error("--words must be 1 or more, and --seed 0 or more")
    try:
        options.out.mkdir(parents=True, exist_ok=True)
        if options.what == "pairs":
            write_pairs(options.out, options.cache, options.words, options.seed)
        else:
            write_glyphs(options.out, options.cache)
    except (SpellchanError, OSError) as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
