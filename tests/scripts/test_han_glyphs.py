import string

import pytest
from PIL import ImageFont

pytest.importorskip("scipy")

from scripts.recipes.han_glyphs import SIZE, similarities


@pytest.mark.parametrize(("letter", "alike", "unlike"), ["EFO", "OQT", "PRV", "VYD"])
def test_glyphs_of_one_shape_are_the_most_similar(letter, alike, unlike):
    letters = string.ascii_uppercase
    row = dict(zip(letters, similarities(letters, ImageFont.load_default(SIZE))[letters.index(letter)], strict=True))
    assert row[letter] > row[alike] > 1 > row[unlike]
