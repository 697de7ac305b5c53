from random import Random

import pytest

from spellchan import Corrector
from spellchan.search import Index, align, update_index

LINES = ["他在淘宝上买书", "这是一件国宝", "波涛汹涌的大海", "我们明天去北京开会", "用iPhone逛淘宝"]


def build(folder, lines):
    (folder / "a.txt").write_text("\n".join(lines), encoding="utf-8")
    update_index(folder / "index.db", folder / "a.txt", lang_or_path="zh", lines=True)
    return Index(folder / "index.db")


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    with build(tmp_path_factory.mktemp("chinese"), LINES) as index:
        yield index


@pytest.mark.parametrize("distance", ["pinyin", "weighted"])
def test_a_homophone_ranks_above_other_characters(index, distance):
    answer = index.search("涛宝", distance=distance)
    assert {hit.line for hit in answer.hits[:2]} == {1, 5}
    assert answer.hits[1].distance < answer.hits[2].distance
    assert answer.did_you_mean == "淘宝"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ('"涛宝"', []),
        ('"淘宝" NOT 买书', [5]),
        ("iphone 涛宝", [5]),
        ("名天去背景", [4]),
        ("明天 /2 北京", [4]),
        ("海", [3]),
    ],
)
def test_queries(index, query, expected):
    assert [hit.line for hit in index.search(query).hits] == expected


def test_a_correct_query_needs_no_suggestion(index):
    answer = index.search("淘宝")
    assert (answer.did_you_mean, answer.hits[0].distance) == (None, 0)


@pytest.mark.slow
def test_the_nearest_documents_agree_with_brute_force(tmp_path):
    rng, corrector = Random(1), Corrector.load("zh")
    lines = ["".join(rng.choices("淘涛宝保书大海", k=4)) for _ in range(300)]
    with build(tmp_path, lines) as index:
        for query in ("".join(rng.choices("淘涛宝保书大海", k=4)) for _ in range(20)):
            changes = {line: sum(a != b for a, b in zip(line, query, strict=True)) for line in lines}
            assert [hit.distance for hit in index.search(query, 5, distance="char").hits] == sorted(
                changes[line] for line in lines
            )[:5]
            sounds = str.maketrans("涛保", "淘宝")
            reached = [
                line for line in lines if changes[line] <= 2 or line.translate(sounds) == query.translate(sounds)
            ]
            costs = [
                sum(align(a, b, corrector=corrector).distance for a, b in zip(line, query, strict=True))
                for line in reached
            ]
            assert [hit.distance for hit in index.search(query, 5).hits] == pytest.approx(sorted(costs)[:5], abs=0.01)


def test_version_1_is_read(fixtures):
    with Index(fixtures / "search" / "index-v1-zh.db") as index:
        for query in ("在涛宝上", "它再涛保"):
            assert [hit.text for hit in index.search(query).hits] == ["他在淘宝上买书"]
