import itertools
import multiprocessing
import pickle
import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spellchan
from spellchan import Corrector, InputError, OptionError
from spellchan.channel.keyboards import neighbouring_keys
from spellchan.decoding import decoder
from spellchan.model.model import open_model

CASES = [
    line.split("\t")
    for line in (Path(__file__).parent.parent / "fixtures/cases-en.tsv").read_text("utf-8").splitlines()
]
FRAGMENTS = [
    "teh",
    "leter",
    "form",
    "Tlie",
    "wit ness",
    "exam-\nplc",
    "dont",
    "b}'",
    " ",
    " ",
    "\n",
    "\r\n",
    "-",
    "’",
    "🙂",
    "İ",
    "ﬁ",
    "\ud800",
    "\0",
    "3",
    ".",
]
TEXTS = st.text() | st.lists(st.sampled_from(FRAGMENTS) | st.characters(), max_size=30).map("".join)


JUST_MISSED = pytest.mark.xfail(reason="its confidence is a little too low", strict=True)


@pytest.mark.parametrize(
    ("noisy", "gold"), [pytest.param(*case, marks=[JUST_MISSED] * ("out this from" in case[0])) for case in CASES]
)
def test_cases(noisy, gold):
    assert spellchan.correct(noisy) == gold


def test_the_hot_loops_are_compiled():
    assert decoder.__file__.endswith(tuple(EXTENSION_SUFFIXES))


@pytest.mark.slow
@pytest.mark.parametrize("channel", ["corrector", "scanner"])
@given(text=TEXTS)
def test_any_string_changes_only_where_its_edits_say(request, channel, text):
    result = request.getfixturevalue(channel).check(text)
    rebuilt, done = "", 0
    for edit in result.edits:
        assert done <= edit.start < edit.end
        assert text[edit.start : edit.end] == edit.original != edit.replacement
        assert 0 < edit.confidence <= 1
        rebuilt, done = rebuilt + text[done : edit.start] + edit.replacement, edit.end
    assert rebuilt + text[done:] == result.corrected
    assert [result.corrected.count(end) for end in "\r\n"] == [text.count(end) for end in "\r\n"]
    assert all(text[word.start : word.end] == word for word in result.unknown)


@pytest.mark.parametrize(
    "text",
    [
        "It weighs 5 kg and takes 30 ms, or 12 mph.",
        "Run it with --verbsoe or -rff, then see `recieve` and recieve() in .bashrcc.",
        "The uuid is 3f2a-beaf-facd and C:\\Usres\\teh is the path.",
        "We were goin' to the theatre to analyse its colour, and the theater to analyze its color.",
        "A cafe\u0301 and a soft\xadhyphenn are left alone.",
        "The word is bro-\nken over two lines.",
        "Er sagte, dass die Kinder nicht mit dem Hund spielen wollten.",
        "Nous avons pris le train pour aller dans la ville voisine.",
        "thx, u r gonna love it",
        "x" * 5000,
        "a-" * 5000,
        "a " * 5000,
    ],
    ids=lambda text: text[:20],
)
def test_what_is_not_a_misspelling_is_kept(corrector, text):
    assert corrector.correct(text) == text


@pytest.mark.parametrize(
    ("noisy", "gold"),
    [
        ("I got a leter\r\nform my\tbank.  ", "I got a letter\r\nfrom my\tbank.  "),
        ("It’s true that I dont know.", "It’s true that I don’t know."),
        ("I think im late.", "I think I'm late."),
        ("It is a wellknown fact.", "It is a well-known fact."),
        ("Please open th edoor now.", "Please open the door now."),
        ("They went to get-her to the libr-ary.", "They went to get-her to the library."),
        ("**Teh** end [of teh] story", "**The** end [of the] story"),
    ],
)
def test_edits_keep_the_look_of_the_text(corrector, noisy, gold):
    assert corrector.correct(noisy) == gold


def test_a_line_end_is_a_space_but_a_blank_line_ends_the_sentence(corrector):
    def confidence(gap):
        edits = corrector.with_options(min_confidence=0).check(f"It fell{gap}form the sky.").edits
        return next((edit.confidence for edit in edits if edit.replacement == "from"), 0)

    assert confidence("\n") == confidence(" ") != confidence("\n\n")


def test_an_edit_says_what_and_where(corrector):
    result = corrector.check("🙂 A leter form Qzxwvk, thedoor.")
    assert [(e.start, e.end, e.replacement, e.kind) for e in result.edits if e.kind != "real-word"] == [
        (4, 9, "letter", "non-word"),
        (23, 30, "the door", "split"),
    ]
    assert result.unknown == ("Qzxwvk",)
    assert pickle.loads(pickle.dumps(result)).unknown[0].start == 15


def test_min_confidence_trades_recall_for_precision(corrector):
    text = " ".join(noisy for noisy, _ in CASES)
    edits = [corrector.with_options(min_confidence=least).check(text).edits for least in (0.01, 0.6, 0.9)]
    assert len(edits[0]) > len(edits[1]) > len(edits[2])
    assert min(edit.confidence for edit in edits[2]) >= 0.9
    with_rivals = [edit for edit in corrector.check("The acress was thier.").edits + edits[1] if edit.alternatives]
    assert with_rivals
    for edit in with_rivals:
        chances = [edit.confidence, *(alternative.probability for alternative in edit.alternatives)]
        assert chances == sorted(chances, reverse=True)
        assert sum(chances) <= 1.001


def test_protected_spans_are_not_edited(corrector):
    assert corrector.check("A leter and a leter.", protect=[(2, 7)]).corrected == "A leter and a letter."
    assert corrector.check("A xxleter here.", protect=[(2, 4)]).corrected == "A xxleter here."


def test_a_name_in_the_text_mends_its_near_miss(corrector):
    text = "We met Oyelaran at noon. Then Oyelaran spoke, and we thanked Oyelaran. Later we saw {} leave."
    assert corrector.correct(text.format("Oyelarran")) == text.format("Oyelaran")
    assert corrector.correct(text.format("Oyelarans")) == text.format("Oyelarans")


def test_an_unknown_word_that_recurs_is_more_likely_meant(corrector):
    def confidence(text):
        return corrector.with_options(min_confidence=0).check(text).edits[0].confidence

    once = "We keep the blankwt in a box. "
    assert confidence(once * 4) < confidence(once)
    assert corrector.correct("I recieve mail. " * 9) == "I receive mail. " * 9


def test_users_words_are_protected_suggested_and_forced(corrector):
    own = corrector.with_options(words=["leter", "Zorblax", "", "colour\tcolor", "could of\tcould have", "gh\tGitHub"])
    assert own.correct("A leter from the zorblaxx.") == "A leter from the Zorblax."
    assert (
        own.correct("Colour could of won on gh, not on gh.io/colour.")
        == "Color could have won on GitHub, not on gh.io/colour."
    )
    assert own.suggest("zorblx")[0].text == "Zorblax"
    assert own.knows("ZORBLAX")
    assert corrector.correct("I got a leter.") == "I got a letter."


def test_informal_forms_are_written_out_on_request(corrector):
    text = "Thx, u are gonna make a U-turn."
    assert corrector.with_options(informal=True).correct(text) == "Thanks, you are going to make a U-turn."


@pytest.mark.parametrize("layout", ["qwertz", "azerty", "dvorak"])
def test_the_keyboard_changes_the_ranking(corrector, layout):
    words = ["water", "table", "small", "after", "state", "young", "where", "about", "heart", "quiet", "start", "hand"]
    own_keys = neighbouring_keys(layout).keys() - neighbouring_keys("qwerty").keys()
    slips = [
        (word.replace(key, hit, 1), word) for key, hit in own_keys for word in words if key in word and hit.isascii()
    ]

    def recovered(keyboard):
        typist = corrector.with_options(keyboard=keyboard)
        return sum(option.probability for typo, word in slips for option in typist.suggest(typo) if option.text == word)

    assert recovered(layout) > recovered("qwerty") + 0.02 * len(slips)


def test_explanations_show_the_candidates_and_the_original(corrector):
    (explanation,) = corrector.explain("He took a fotograph of it.")
    best = explanation.candidates[0]
    assert best.text == "photograph"
    assert [piece for piece in best.alignment if piece[0] != piece[1]] in ([("ph", "f")], [("pho", "fo")])
    kept = next(candidate for candidate in explanation.candidates if candidate.text == "fotograph")
    assert best.channel < kept.channel == 0
    assert best.language_model > kept.language_model


def test_suggestions(corrector):
    suggestions = corrector.suggest("Acress", top=3)
    assert {"Across", "Actress"} <= {suggestion.text for suggestion in suggestions}
    assert 1 >= suggestions[0].probability >= suggestions[1].probability >= suggestions[2].probability > 0
    assert corrector.suggest("nessasery")[0].text == "necessary"
    assert corrector.suggest("form")[0].text == "form"
    assert corrector.suggest("") == corrector.suggest("x" * 99) == []


@pytest.mark.slow
@given(TEXTS)
def test_any_string_can_be_asked_about(corrector, scanner, text):
    assert all(len(each.suggest(text, 3)) <= 3 for each in (corrector, scanner))


@pytest.mark.slow
def test_threads_share_a_corrector():
    rng, shared = random.Random(1), Corrector.load()
    texts = [shared.misspell(gold, 0.3, rng) for _, gold in CASES * 10]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(shared.check, texts)) == list(map(Corrector.load().check, texts))


@pytest.mark.slow
def test_a_corrector_pickles_as_its_options(corrector):
    own = corrector.with_options(words=["leter"])
    assert len(pickle.dumps(own)) < 500
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(own.correct, "A leter form teh bank.").result() == own.correct("A leter form teh bank.")


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_correct_many_is_lazy_and_in_order(corrector, jobs):
    endless = (f"Item {number} is a leter." for number in itertools.count())
    corrected = itertools.islice(corrector.correct_many(endless, jobs=jobs), 1200)
    assert list(corrected) == [f"Item {number} is a letter." for number in range(1200)]


def test_correct_many_goes_on_after_an_error_and_calls_a_subclass(corrector):
    results = corrector.correct_many([b"bytes", "A leter."])
    with pytest.raises(InputError):
        next(results)
    assert next(results) == "A letter."

    class Shouting(Corrector):
        def correct(self, text):
            return super().correct(text).upper()

    assert list(Shouting.load().correct_many(["A leter."])) == ["A LETTER."]


@pytest.mark.parametrize(
    "options",
    [
        {"channel": "fax"},
        {"keyboard": "abc"},
        {"min_confidence": 2},
        {"min_confidence": float("nan")},
        {"words": "one"},
        {"words": ["a\tb\tc"]},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(OptionError):
        Corrector.load(**options)


def test_bytes_are_refused(corrector):
    with pytest.raises(InputError, match="decode"):
        corrector.correct(b"teh")


@pytest.mark.parametrize(
    ("british", "american"),
    [
        ("licence", "license"),
        ("practise", "practice"),
        ("tyre", "tire"),
        ("storey", "story"),
        ("metre", "meter"),
        ("grey", "gray"),
        ("colour", "color"),
        ("cheque", "check"),
    ],
)
def test_no_dialects_spelling_is_a_candidate_for_the_others(british, american):
    lexicon = open_model("en").lexicon
    for written, other in ((british, american), (american, british)):
        assert other not in [lexicon.words[word] for word, _, _ in lexicon.neighbours_of(lexicon.words.index(written))]
