import numpy as np
import pytest

from scripts.model_sources.chinese import numbered
from scripts.model_sources.sunpinyin import read_ngrams
from spellchan.chinese.confusions import Confusions, pack_confusions
from spellchan.chinese.pinyin import FARTHEST, parse, syllable_distance
from spellchan.chinese.pipeline import pronunciations_of
from spellchan.model.model import open_model


@pytest.fixture(scope="module")
def readings():
    return pronunciations_of(open_model("zh"))


def test_a_syllable_is_initial_final_and_tone():
    assert [*map(parse, ("zhong1", "er2", "lv"))] == [("zh", "ong", 1), ("", "er", 2), ("l", "v", 0)]
    assert [*map(numbered, ("lǜ", "zhōng", "de"))] == ["lv4", "zhong1", "de5"]


@pytest.mark.parametrize(
    ("one", "other", "distance"),
    [
        ("tao2", "tao", 0),
        ("tao2", "tao1", 0.5),
        ("zi1", "zhi1", 0.5),
        ("lin2", "ling2", 0.5),
        ("tao2", "mao2", 1),
        ("tao2", "tou1", 1.5),
        ("lin2", "ning2", 2),
        ("tao2", "min3", FARTHEST),
    ],
)
def test_distance(one, other, distance):
    assert syllable_distance(one, other) == syllable_distance(other, one) == distance


def test_characters_are_pronounced_in_context(readings):
    assert (
        " ".join(readings.syllables("银行在重庆，行人很重要"))
        == "yin2 hang2 zai4 chong2 qing4  xing2 ren2 hen3 zhong4 yao4"
    )


def test_characters_are_as_near_as_their_nearest_pronunciations(readings):
    assert [readings.distance(*pair) for pair in ("涛淘", "行航", "行形", "aa", "a涛")] == [0.5, 0, 0, 0, FARTHEST]


def test_confusions_come_back_cheapest_first():
    table = {("一", "\u3400"): (3.0, 1), ("二", "\u3400"): (2.0, 255), ("一", "\u9fff"): (1.0, 0)}
    confusions = Confusions(pack_confusions(table))
    assert confusions.unpack() == table
    assert [meant for meant, _, _ in confusions.meant_by("\u3400")] == ["二", "一"]


def test_reads_sunpinyin_bit_fields(tmp_path):
    values = np.ones((1 << 16) + (1 << 14), "<f4")
    values[[1, 2, 1 << 14 | 3, (1 << 16) + 4]] = 0.1, 0.01, 0.001, 0.0001
    root, unigrams = [0] * 6, [7, 1, 0, 9 | 4 << 18, 2, 0, 0, 0, 0]
    bigrams = [7 | 3 << 18, 1 << 25, 0, 0]
    path = tmp_path / "model"
    path.write_bytes(b"".join([np.array([2, 0, 2, 3, 2], "<u4"), values, np.array(root + unigrams + bigrams, "<u4")]))
    first, second = read_ngrams(path)
    assert (first.ids.tolist(), second.ids.tolist()) == ([[7], [9]], [[9, 7]])
    assert [*first.log10, *first.backoff, *second.log10] == pytest.approx([-1, -2, 0, -4, -3])
