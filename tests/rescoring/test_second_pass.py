"""What holds whatever the model: these tests give the second pass a scorer whose scores they choose."""

import pickle
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spellchan
from spellchan import Corrector, RescoredCandidate
from spellchan.correction.results import apply_edits
from spellchan.model.model import open_model
from spellchan.rescoring.progress import progress
from spellchan.rescoring.scorers import opening
from spellchan.rescoring.scorers.scorer import Score


class FakeScorer:
    """Passes for the language's fitted model. It gives a high score to the `liked` words, and a low one to others."""

    kind = "masked"

    def __init__(self, language, liked):
        self.fingerprint, self.liked = open_model(language).settings["deep"]["fitted_to"], liked.split()
        self.asked = []

    def score(self, requests, on_progress):
        self.asked += requests
        on_progress(0.5)
        return [[self.score_one(request, candidate) for candidate in request.candidates] for request in requests]

    def score_one(self, request, candidate):
        new, old = (-0.05 if text in self.liked else -6.0 for text in (candidate, request.written))
        return Score(new, old if request.scores_written else None, 1, 1, -0.05)


@pytest.fixture
def load(monkeypatch):
    def load(liked="", language="en", **options):
        scorer = FakeScorer("en" if "model" in str(language) else language, liked)
        monkeypatch.setattr(opening, "open_scorer", lambda name: scorer)
        return Corrector.load(language, deep=True, **options), scorer.asked

    return load


def test_the_model_decides_an_uncertain_word_either_way(load, corrector):
    text = "The dog buried its bond in the garden."
    assert corrector.correct(text) == load("bond")[0].correct(text) == text
    assert load("bone")[0].correct(text) == "The dog buried its bone in the garden."


def test_it_is_never_asked_about_an_obscenity(load):
    corrector, asked = load("bitch cock")
    text = "Run the btch job on the dock, and lock the cork."
    assert corrector.with_options(min_confidence=0.01).check(text).edits
    assert asked and not {"bitch", "cock"} & {reading for question in asked for reading in question.candidates}


def test_it_can_take_back_an_edit_of_the_first_pass(load, corrector):
    text = "Please fill out this from."
    assert corrector.correct(text) != text
    assert load("from")[0].correct(text) == text


def test_a_word_that_the_channel_does_not_offer_is_never_written(load):
    assert "skeleton" not in load("skeleton")[0].correct("The dog buried its bond in the garden.")


def test_confident_edits_are_not_rescored_but_serve_as_context(load):
    deep, asked = load()
    deep.check("It was hungry.\r\nSo it could not recieve its bond in the\r\ngarden. It slept.\r\n\r\nLater it woke.")
    assert "recieve" not in [question.written for question in asked]
    (question,) = [question for question in asked if question.written == "bond"]
    assert (question.before, question.after) == (
        "It was hungry. So it could not receive its ",
        " in the garden. It slept.",
    )


@pytest.mark.parametrize(
    ("near", "far", "windows", "last"),
    [(-0.5, -0.05, 2, "head."), (-0.5, -6.0, 2, "bead."), (-6.0, -0.05, 1, "bead.")],
)
def test_only_a_close_call_is_rescored_and_the_longer_window_decides(load, monkeypatch, near, far, windows, last):
    longer = open_model("en").settings["deep"]["ocr"]["longer_window"]

    def score_one(self, question, reading):
        head = far if question.window == longer else near
        return Score(head if reading == "head" else -6.0, -3.0, 1, 1, -0.05)

    monkeypatch.setattr(FakeScorer, "score_one", score_one)
    deep, asked = load(channel="ocr")
    assert deep.correct("The king had a mark on the bead.").split()[-1] == last
    assert len({question.window for question in asked}) == windows


def test_protected_text_and_the_users_words_stay(load):
    deep, _ = load("bone")
    text = "The dog buried its bond in the garden."
    assert deep.check(text, protect=[(19, 23)]).corrected == text
    assert deep.correct(text.replace("bond", "`bond`")) == text.replace("bond", "`bond`")
    assert deep.with_words(["bond\tball"]).correct(text) == text.replace("bond", "ball")
    assert deep.with_words(["leter"]).correct("A leter.") == "A leter."


def test_offsets_survive_typography(load):
    text = "The ﬁrst dog bur\xadied its bond in the garden."
    (edit,) = load("bone")[0].check(text).edits
    assert (text[edit.start : edit.end], edit.replacement) == ("bond", "bone")


@pytest.mark.parametrize(
    ("language", "channel", "text", "liked", "intended"),
    [
        ("en", "ocr", "Tlie king wore a crown on his bead.", "The head", "The king wore a crown on his head."),
        ("zh", "keyboard", "他门今天不来了。", "们", "他们今天不来了。"),
        ("zh", "ocr", "他己经到了。", "已", "他已经到了。"),
        ("ru", "keyboard", "Он купил новую машыну.", "машину", "Он купил новую машину."),
        ("ru", "ocr", "Он купил новую машииу.", "машину", "Он купил новую машину."),
    ],
)
def test_every_language_and_channel_has_one(load, language, channel, text, liked, intended):
    deep, _ = load(liked, language, channel=channel)
    assert (deep.deep, deep.correct(text)) == (True, intended)


def test_a_model_from_before_the_second_pass_gets_one(load, fixtures):
    assert "deep" not in open_model(fixtures / "model-v1").settings
    assert load("", fixtures / "model-v1")[0].deep


def test_explanations_show_the_score_only_where_there_is_one(load):
    sure, doubtful = load("bone")[0].explain("Did the dog recieve its bond in the garden?")
    assert not any(isinstance(candidate, RescoredCandidate) for candidate in sure.candidates)
    scores = {candidate.text: candidate.second_pass for candidate in doubtful.candidates}
    assert (scores["bone"], scores["bond"]) == (-0.05, -6.0)
    assert pickle.loads(pickle.dumps(doubtful)) == doubtful


def test_suggestions_and_later_correctors_keep_the_usual_lattice(load, corrector):
    text, before = (
        "The dog buried its bond.",
        corrector.with_options(min_confidence=0).check("The dog buried its bond."),
    )
    deep, _ = load("bone")
    assert deep.suggest("thougt", 9) == corrector.suggest("thougt", 9)
    assert deep.with_options(deep=False, min_confidence=0).check(text) == before
    assert deep.with_options(deep=False).fingerprint == corrector.fingerprint != deep.fingerprint


def test_texts_together_give_what_they_give_alone(load, fixtures):
    texts = ["", *(row.split("\t")[0] for row in (fixtures / "cases-en.tsv").read_text("utf-8").splitlines())]
    together, alone = load("from than their")[0], load("from than their")[0]
    assert list(together.check_many(texts)) == [alone.check(text) for text in texts]
    assert list(together.correct_many(texts)) == [alone.correct(text) for text in texts]


def test_the_auto_corrector_keeps_the_batches_of_the_second_pass(load, monkeypatch):
    texts = [f"Dog {number} buried its bond in the garden, and then went back into the house." for number in range(8)]
    english, _ = load("bone")
    monkeypatch.setattr(opening, "check_libraries", lambda: None)
    auto, calls, score = Corrector.load("auto", deep=True), [], FakeScorer.score
    monkeypatch.setattr(FakeScorer, "score", lambda *given: calls.append(given) or score(*given))
    expected, count = list(english.check_many(texts)), len(calls)
    assert 0 < count < len(texts)
    assert list(auto.check_many(texts)) == expected and len(calls) == 2 * count
    auto = Corrector.load("auto", deep=True)  # the first has cached the scores
    assert list(auto.correct_many(texts)) == [result.corrected for result in expected] and len(calls) == 3 * count


def test_check_many_takes_the_keywords_of_check(corrector):
    results = corrector.check_many(["A leter.", ("A leter.", {"protect": [(2, 7)]})])
    assert [result.corrected for result in results] == ["A letter.", "A leter."]
    with pytest.raises(spellchan.InputError, match="several texts"):
        corrector.check_many("A leter.")


def test_progress_counts_down_to_nothing(load):
    (deep, asked), told = load(), []
    token = progress.set(lambda done, left: told.append((done, left)))
    list(deep.check_many(f"Dog {number} buried its bond in the garden." for number in range(300)))
    progress.reset(token)
    assert len(told) == 4
    assert (sum(done for done, _ in told), told[0][1], told[-1][1]) == (len(asked), len(asked) - told[0][0], 0)


PIECES = [
    "the",
    "form",
    "leter",
    "tlie",
    "of",
    "its",
    " ",
    " ",
    " ",
    "\n",
    "-\n",
    "\r\n",
    ".",
    "<mask>",
    "😀",
    "\xad",
    "\0",
]


@pytest.mark.slow
@pytest.mark.parametrize("channel", ["keyboard", "ocr"])
def test_edits_are_in_order_and_give_the_text(load, channel):
    deep, _ = load("from letter the", channel=channel, min_confidence=0.05)

    @settings(max_examples=60)
    @given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
    def holds(text):
        result = deep.check(text)
        assert all(one.end <= other.start for one, other in zip(result.edits, result.edits[1:], strict=False))
        assert all(text[edit.start : edit.end] == edit.original for edit in result.edits)
        assert apply_edits(text, result.edits) == result.corrected == deep.correct(text)

    holds()


def test_without_the_option_nothing_of_it_is_imported():
    code = "import sys, spellchan.cli as c; c.main(['correct', 'A leter.']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "letter." in modules
    assert not [
        name
        for name in modules
        if name.startswith(("spellchan.rescoring.scorers", "ctranslate2", "huggingface", "kenlm"))
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("flag", "extra"), [("--deep", "deep"), (f"--deep-model={__file__}", "kenlm")])
def test_without_the_extra_it_says_what_to_install(flag, extra):
    code = "import sys, spellchan.cli as c; sys.modules.update(tokenizers=None, kenlm=None); exit(c.main())"
    done = subprocess.run([sys.executable, "-c", code, "correct", flag, "text"], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert f'pip install ".[{extra}]"' in done.stderr


@pytest.mark.parametrize("name", ["", "./missing", "missing.klm", "/no/such", "a/b/c", "two words", "~/model"])
def test_what_is_plainly_a_path_is_not_looked_for_on_the_hub(name):
    with pytest.raises(spellchan.ModelError, match="no model"):
        opening.model_name(name)


def test_the_wider_lattice_has_more_words_but_no_other_form_or_dialect(load):
    deep, asked = load()
    deep.check("The pilot landed the plan safely. She stated what colour it was.")
    offered = {question.written: question.candidates for question in asked}
    assert "plane" in offered["plan"]
    assert not {"plans", "lands", "states", "state", "color"} & {word for words in offered.values() for word in words}


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("It was built in the mediaeval period.", "medieval"),
        ("They opened a public enquiry into it.", "inquiry"),
        ("He got an honourable mention.", "honorable"),
    ],
)
def test_a_right_spelling_is_not_changed_to_the_one_that_the_model_likes(load, text, other):
    assert load(other)[0].correct(text) == text


@pytest.mark.parametrize("text", ["It was an unit of the fleet.", "kindey stone diet"])
def test_articles_and_search_queries_are_left_to_the_first_pass(load, corrector, text):
    deep, asked = load()
    assert deep.correct(text) == corrector.correct(text) != text
    assert not {"an", "kindey"} & {question.written for question in asked if {"a", "kidney"} & {*question.candidates}}
