import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellchan import Corrector, SpellchanError
from spellchan.chinese.confusions import Confusions, is_han, pack_confusions
from spellchan.chinese.tokens import HanTokenizer
from spellchan.language.traditional import traditional_sentences
from spellchan.model.model import open_model

WRONG, RIGHT = "今天天汽很好，我们去公圆散步。", "今天天气很好，我们去公园散步。"


@pytest.fixture(scope="module")
def chinese():
    return Corrector.load("zh")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        (WRONG, RIGHT),
        ("这是一个非常重要的问提。", "这是一个非常重要的问题。"),
        ("请再说一边。", "请再说一遍。"),  # both are words
        ("我们应该认真对侍这个问题。", "我们应该认真对待这个问题。"),  # by shape
        ("他迫不急待地打开了 iPhone 15，recieve!", "他迫不及待地打开了 iPhone 15，recieve!"),
        ("这是一个非常重要的问\r\n提。", "这是一个非常重要的问\r\n题。"),
    ],
)
def test_corrects(chinese, wrong, right):
    assert chinese.correct(wrong) == right


@pytest.mark.parametrize(
    "text",
    [
        RIGHT,
        "她说他明天会来，我们在哪里见面？",
        "請問這個問題應該怎麼解決？",
        "重要的问提です",
        "见 https://example.cn/重要的问提",
        "打开 重要的问提.txt",
        "运行`重要的问提`",
        "@重要的问提",
        "非常重要的问提\ufe00。",
        "",
    ],
)
def test_leaves_alone(chinese, text):
    assert chinese.correct(text) == text


def test_edits_cover_only_what_changes(chinese):
    edits = chinese.check("😀𠀀 ok, " + WRONG).edits
    assert [(edit.start, edit.end, edit.replacement) for edit in edits] == [(10, 11, "气"), (18, 19, "园")]
    assert all(0.5 < edit.confidence < 1 for edit in edits)


@given(st.lists(st.sampled_from([*WRONG, "问提", *" \n\t“!.a1/😀\ud800\0請"]), max_size=40).map("".join))
def test_only_characters_change_and_probabilities_add_up(chinese, text):
    result = chinese.with_options(min_confidence=0).check(text)
    assert len(result.corrected) == len(text)
    for edit in result.edits:
        assert is_han(edit.original + edit.replacement)
        assert all(map(str.__ne__, edit.original, edit.replacement))
        assert edit.confidence + sum(other.probability for other in edit.alternatives) < 1.001


def test_text_without_punctuation_is_corrected_to_its_end(chinese):
    assert chinese.correct("我们去散步" * 300 + "今天天汽很好").endswith("今天天气很好")


def test_protected_spans_stay(chinese):
    assert chinese.check(WRONG, protect=[(2, 4)]).corrected == WRONG.replace("圆", "园")


def test_users_words_are_protected_suggested_and_forced(chinese):
    assert chinese.with_options(words=["公圆"]).correct(WRONG) == WRONG.replace("汽", "气")
    own = chinese.with_options(words=["星穹铁道", "电邮\t电子邮件"])
    assert own.knows("星穹铁道") and not chinese.knows("星穹铁道")
    assert own.correct("我在玩星穷铁道，请发电邮。") == "我在玩星穹铁道，请发电子邮件。"


@pytest.mark.parametrize(("word", "first"), [("涛宝", "淘宝"), ("按装", "安装"), ("健康", "健康")])
def test_suggests(chinese, word, first):
    assert chinese.suggest(word)[0].text == first


def test_explains(chinese):
    best, *others = chinese.explain(WRONG)[0].candidates
    written = next(candidate for candidate in others if candidate.text == "汽")
    assert best.alignment == (("气", "汽"),)
    assert best.channel < 0 and best.language_model + best.channel > written.language_model


@pytest.mark.slow
@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
def test_misspells_only_characters(chinese, channel):
    noisy = chinese.with_options(channel=channel).misspell(RIGHT + "abc", 0.5, random.Random(1))
    changed = [new for old, new in zip(RIGHT + "abc", noisy, strict=True) if old != new]
    assert is_han("".join(changed))


def test_pickles_and_is_shared_by_threads(chinese):
    copy = pickle.loads(pickle.dumps(chinese.with_options(words=["公圆"])))
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(copy.correct, [WRONG] * 40)) == {WRONG.replace("汽", "气")}


def test_ocr_goes_by_shape_and_reads_across_spaces(chinese):
    scanner = chinese.with_options(channel="ocr")
    assert scanner.correct("他 己 经 解 决 了 这 个 间 题 。") == "他 已 经 解 决 了 这 个 问 题 。"
    assert scanner.correct("请再说一边。") == "请再说一边。"


@pytest.mark.xfail(reason="without adaptation it is only a little likelier than not")
def test_ocr_mends_a_misspelling_that_the_language_model_has_learned(chinese):
    assert chinese.with_options(channel="ocr").correct("我们自已解决。") == "我们自己解决。"


def test_learns_a_scanners_confusion_and_saves_it(chinese, tmp_path):
    noisy = "这是一个非常重要的问匙。"
    chinese.learn([("问 匙 很多", "问题很多"), ("主匙", "主题")] * 5).save_channel(tmp_path / "channel.json")
    assert Corrector.load("zh", channel=tmp_path / "channel.json").correct(noisy) == noisy.replace("匙", "题")


def test_adapting_makes_a_recurring_confusion_surer(chinese):
    lines = ["我们要解决这个间题。", "没有间题，你放心。", "他回答了记者提出的间题，然后离开。"]
    before, after = chinese.with_options(channel="ocr"), chinese.adapt(lines)
    assert after.check(lines[0]).edits[0].confidence > before.check(lines[0]).edits[0].confidence


def test_refuses_what_does_not_apply(chinese):
    with pytest.raises(SpellchanError, match="keyboard"):
        chinese.with_options(keyboard="azerty")
    with pytest.raises(SpellchanError, match="no Chinese"):
        chinese.learn([("tbe", "the")])


@pytest.mark.slow
def test_clean_keeps_gb18030(run, tmp_path):
    text = "我们自己解决这个{}题，大家都很高兴。\r\n"
    (tmp_path / "page.txt").write_bytes(text.format("间").encode("gb18030"))
    assert run("clean", tmp_path / "page.txt", "--out", tmp_path / "out", "--lang", "zh").returncode == 0
    assert (tmp_path / "out" / "page.txt").read_bytes() == text.format("问").encode("gb18030")


TRADITIONAL = "這是一個非常重要的问提，我們今天在這裡討論。"
NOTICE = "has Chinese in traditional characters, which is not supported"


def test_a_traditional_sentence_gets_no_edits_and_its_neighbour_does(chinese):
    assert chinese.correct(TRADITIONAL + WRONG) == TRADITIONAL + RIGHT


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (TRADITIONAL, True),
        (RIGHT, False),
        ("他的名字叫朱镕基，住在東京的一家旅馆里。", False),
        ("東京の図書館で資料を調べた。", False),
    ],
)
def test_traditional_text_is_told_from_names_and_from_japanese(text, found):
    assert any(traditional_sentences(text)) == found


@pytest.mark.slow
@pytest.mark.parametrize("lang", ["zh", "auto"])
def test_every_command_names_traditional_text(run, tmp_path, lang):
    (page := tmp_path / "page.txt").write_text(f"{RIGHT}\n\n{TRADITIONAL}\n", "utf-8")
    commands = (["correct", TRADITIONAL], ["check", page], ["clean", page, "--out", tmp_path / "out"])
    for command in commands:
        assert run(*command, "--lang", lang).stderr.count(NOTICE) == 1
    assert NOTICE in run("correct", "--lines", "--lang", lang, stdin=f"{RIGHT}\n{TRADITIONAL}\n").stderr
    assert not run("correct", RIGHT, "--lang", lang).stderr


def test_short_ragged_lines_are_phrases_and_wrapped_ones_go_on():
    def sentences(lines):
        return len(HanTokenizer(open_model("zh").settings).tokenize("\n".join(lines)).sentences())

    assert sentences(["你好", "我们今天下午一起去公园散步吧", "好的", "几点出发呢", "三点", "那就这么定了"]) == 6
    assert (
        sentences(
            ["我们今天下午一起", "去公园散步然后回", "家吃饭再看一场电", "影最后早一点上床", "睡觉明天还要去上", "班"]
        )
        == 1
    )


def test_a_glyph_that_shares_no_code_with_the_right_one_is_mended(chinese):
    assert chinese.with_options(channel="ocr").correct("我们的生活越来赴好了。") == "我们的生活越来越好了。"


def test_adaptation_tells_a_noisy_collection_from_a_clean_one(chinese):
    clean = RIGHT + "这是一个非常重要的问题，我们应该认真对待。他回答了记者提出的问题，然后离开了会场。\n"
    rng, scanner = random.Random(0), chinese.with_options(channel="ocr")
    noisy = "".join(scanner.misspell(clean, 0.1, rng) for _ in range(20))
    low, high = (chinese.adapt([text])._engine.options.channel.noise for text in (clean * 20, noisy))
    assert low < 0 and high > 0.5


def test_replacing_some_confusions_keeps_the_others():
    table = {("问", "间"): (2.0, 1), ("闲", "间"): (3.0, 0), ("己", "已"): (1.0, 4)}
    changed = Confusions(pack_confusions(table)).replaced({"间": {"闲": (1.0, 4)}, "匙": {"题": (2.0, 1)}})
    assert changed.unpack() == {("闲", "间"): (1.0, 4), ("己", "已"): (1.0, 4), ("题", "匙"): (2.0, 1)}
