import pickle
import random
from itertools import pairwise

import pytest

from spellchan import Corrector, ModelError, OptionError
from spellchan.evaluation.metrics import Scores


def word_errors(corrector, noisy, gold):
    scores = Scores(corrector.knows)
    scores.add(noisy, gold, corrector.correct(noisy))
    return scores.counts["word", "after"]


@pytest.fixture(scope="module")
def prose(fixtures):
    return (fixtures / "prose.txt").read_text("utf-8")


def misread(text, seed=0):
    """A scanner with faults that no shipped rule describes."""
    rng = random.Random(seed)
    return "".join({"e": "3x", "t": "zj"}.get(letter, letter) if rng.random() < 0.12 else letter for letter in text)


@pytest.mark.parametrize(
    ("noisy", "gold"),
    [
        ("Tlie prisoner was rnuch agitated.", "The prisoner was much agitated."),
        ("The cbilclrcn were at school.", "The children were at school."),
        ("It is a1ways the ﬁrst of the houſes.", "It is always the first of the houses."),
        ("It works w i thout a f fec t ing the result.", "It works without affecting the result."),
        ("This is the i l lus tra tcd edition.", "This is the illustrated edition."),
        ("He was sent toprison for one ofthe thefts.", "He was sent to prison for one of the thefts."),
        ("This is a good exam-\nplc of the kind.", "This is a good exam-\nple of the kind."),
        ("This is a good exam- \r\n  plc of the kind.", "This is a good exam- \r\n  ple of the kind."),
        ("THE PRISONEB WAS REMANDED", "THE PRISONER WAS REMANDED"),
    ],
)
def test_misreadings_are_corrected(scanner, noisy, gold):
    assert scanner.correct(noisy) == gold


@pytest.mark.parametrize(
    "text",
    [
        "In the neigh-\nbourhood of the Police-court he paid 2s. 6d. on the 21st, 1887, or 100 1 10.",
        "Mr. J. W. Smith was seen to-day at www.exarnple.com/tlie.",
        "The cafe\u0301 is much older.",
        "wxq iiil rtnn lllj vvxq fjtl iiinr ttli qqxz nnrv",
        "Die Kinder wollten gestern nicht mit dem Hund auf der Wiese spielen.",
        "Gallia est omnis divisa in partes tres, quarum unam incolunt Belgae, aliam Aquitani.",
    ],
)
def test_numbers_garbage_and_other_languages_are_kept(scanner, text):
    assert scanner.correct(text) == text


def test_an_engines_confidence_counts(scanner):
    def confidence(engine):
        eager = scanner.with_options(min_confidence=0)
        return eager.check("He bad gone home.", word_confidences=[(3, 6, engine)]).edits[0].confidence

    assert confidence(0.2) > confidence(0.99)


@pytest.mark.slow
def test_adapting_learns_this_scanners_faults(scanner, prose):
    noisy = misread(prose * 3)
    adapted = scanner.adapt([noisy])
    assert word_errors(adapted, noisy, prose * 3) < 0.7 * word_errors(scanner, noisy, prose * 3)
    assert adapted.fingerprint == scanner.adapt([noisy]).fingerprint != scanner.fingerprint
    assert pickle.loads(pickle.dumps(adapted)).correct(noisy) == adapted.correct(noisy)


def test_adapting_learns_the_collections_words(scanner, prose):
    adapted = scanner.adapt([prose + "The genus Phylloscopus is small. " * 5 + "Of tbe " * 9])
    assert adapted.correct("The genus Phylloscopns is small.") == "The genus Phylloscopus is small."
    assert not adapted.knows("tbe")
    assert adapted.correct(prose) == prose


def test_a_channel_is_learned_from_pairs_saved_and_reused(scanner, prose, tmp_path):
    learned = scanner.learn((misread(line, seed), line) for seed, line in enumerate(prose.splitlines() * 3))
    learned.save_channel(tmp_path / "channel.json")
    reused, noisy = Corrector.load(channel=tmp_path / "channel.json"), misread(prose, 99)
    assert reused.fingerprint == learned.fingerprint
    assert word_errors(reused, noisy, prose) < 0.7 * word_errors(scanner, noisy, prose)
    with pytest.raises(OptionError, match="nothing to save"):
        scanner.save_channel(tmp_path / "other.json")


def test_a_channel_of_format_1_opens_whole(fixtures):
    reused = Corrector.load(channel=fixtures / "channel-v1.json")
    assert reused.correct("The l3xzjzj3xr of Phylloscopns cam% late.") == "The letter of Phylloscopus came late."


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [('"format": 1', '"format": 9', "upgrade"), ('"rules"', '"rule"', "damaged"), ('"3x"', '"toolong"', "damaged")],
)
def test_a_bad_channel_is_explained(fixtures, tmp_path, old, new, cause):
    (tmp_path / "bad.json").write_text((fixtures / "channel-v1.json").read_text().replace(old, new))
    with pytest.raises(ModelError, match=cause):
        Corrector.load(channel=tmp_path / "bad.json")


@pytest.mark.parametrize("gap", ["  ", " — ", "\t\t", " 😀 "])
def test_a_gap_that_no_word_crosses_ends_a_run_of_tokens_cleanly(scanner, gap):
    assert scanner.correct(f"the poor chil dren{gap}and their parents") == f"the poor children{gap}and their parents"


def test_spacing_is_corrected_at_the_end_of_a_long_and_damaged_sentence(scanner):
    """Its score by then is beyond what the search's 16-bit tables could hold."""
    start, end = (
        "the house of " + "qzxjvkqzxjvkqzxjvkqzxjvkqzxjvk and the house of " * 40,
        "tlie poor chil drcn ofthe town",
    )
    assert scanner.correct(start + end).endswith("the poor children of the town")


@pytest.mark.parametrize("protected", [" ", "  "])
def test_a_speck_takes_no_space_that_is_protected_or_that_another_takes(scanner, protected):
    start, end = "tlie poor cliildren of the town j ij", "were taken to tlie workhouse"
    text, span = f"{start}  {end}", (len(start) + 2 - len(protected), len(start) + 2)
    edits = scanner.with_options(min_confidence=0.01).check(text, protect=[span]).edits
    assert any(edit.kind == "stray" for edit in edits)
    assert all(one.end <= other.start for one, other in pairwise(edits))
    assert not [edit for edit in edits if edit.start < span[1] and edit.end > span[0]]
