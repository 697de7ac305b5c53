import gzip
import shutil
from pathlib import Path

import numpy as np
import pytest

from scripts.ocr_data.glyphs import look_alikes
from scripts.ocr_data.pairs import align_lines, word_error_rate
from scripts.ocr_data.render import Style, Wear, as_printed, degrade, ink_of, render_page
from scripts.ocr_data.tesseract import Tesseract
from scripts.ocr_data.typefaces import OLD_STANDARD, Typeface
from spellchan.errors import SpellchanError

DATA = Path(__file__).parents[2] / "scripts/data"
LINES = ["The first ship sailed in the morning,", "and the harbour was empty by noon."]

needs_font = pytest.mark.skipif(not OLD_STANDARD.path.exists(), reason="needs Debian's fonts-oldstandard")


def test_lines_align_despite_a_lost_and_a_stray_one():
    read = ["~ . ,", "aud tlie harbour was empty by noon."]
    assert align_lines(read, LINES) == [(read[1], LINES[1])]


def test_a_missing_font_names_its_package(tmp_path):
    with pytest.raises(SpellchanError, match="install Debian's fonts-none"):
        render_page(LINES, Style(Typeface(tmp_path / "none.otf", "fonts-none", 1)))


@needs_font
def test_old_print_has_ligatures_and_no_long_s_at_the_end_of_a_word():
    assert as_printed('"first sons"', Style(long_s=True)) == "“ﬁrſt ſons”"


@needs_font
def test_wear_is_seeded_and_a_low_threshold_spreads_the_ink():
    def ink(threshold):
        return ink_of(degrade(render_page(LINES), Wear(threshold=threshold, specks=1), np.random.default_rng(0)))

    assert np.array_equal(ink(0.5), ink(0.5))
    assert ink(0.25).sum() > 1.2 * ink(0.5).sum()


@pytest.mark.slow
@needs_font
@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Debian's tesseract-ocr")
def test_tesseract_reads_a_clean_page():
    assert Tesseract().read(render_page(LINES)) == LINES


@needs_font
def test_look_alikes_are_found_by_shape():
    pairs = {(printed, read) for printed, read, _ in look_alikes(["m", "rn", "c", "e", "X", "."], [OLD_STANDARD])}
    assert pairs == {("m", "rn"), ("rn", "m"), ("c", "e"), ("e", "c")}


def test_the_kept_pairs_are_many_and_moderately_noisy():
    rows = gzip.decompress((DATA / "ocr-pairs-en.tsv.gz").read_bytes()).decode().splitlines()
    pairs = [row.split("\t") for row in rows]
    assert sum(len(gold.split()) for _, gold in pairs) >= 150_000
    assert 0.1 < word_error_rate(pairs) < 0.3


def test_the_kept_look_alikes_hold_the_classic_confusions():
    rows = (line.split("\t") for line in (DATA / "glyph-similarity-en.tsv").read_text("utf-8").splitlines())
    similarity = {(printed, read): float(value) for printed, read, value in rows}
    for pair in [("m", "rn"), ("h", "li"), ("d", "cl"), ("u", "ii"), ("in", "m"), ("l", "1"), ("e", "c"), ("ſ", "f")]:
        assert similarity[pair] > 0.7
