"""What adaptation learns from a collection as a whole."""

import itertools
import json
import random
import re

import pytest
from cleaning import cleaned
from layouts import hocr

from spellchan import Corrector
from spellchan.model.model import open_model
from spellchan.scanned import word_counts
from spellchan.scanned.pipeline import scan_tokenizer
from spellchan.scanned.word_counts import CollectionCounts

NAMED = "We met Mr. Rossiter at the door. Then Rossiter left. " * 6 + "It was Mr. Bossiter who came. " * 2


@pytest.fixture(scope="module")
def prose(fixtures):
    return (fixtures / "prose.txt").read_text("utf-8")


def parsed(path):
    return json.loads(path.read_bytes())


def without_hyphens(text):
    return re.sub(r"\b([a-z]{4})([a-z]{3,})\b", r"\1\n\2", text)


def test_a_name_is_learned_and_its_misreading_is_not(scanner, prose):
    adapted = scanner.adapt([prose + NAMED])
    assert adapted.correct("It was Mr. Bossiter's house.") == "It was Mr. Rossiter's house."


@pytest.mark.slow
def test_words_come_from_the_whole_collection(scanner, prose):
    rest, seen = "The genus Zorblaxia is small. " * 5, "The genus Zorblaxla is small."
    assert not scanner.adapt([prose]).knows("Zorblaxia")
    assert scanner.adapt([prose], collection=iter([prose, rest])).correct(seen) == "The genus Zorblaxia is small."


def test_an_error_that_recurs_is_no_word(scanner, prose):
    count = itertools.count()
    noisy = re.sub(r"\bthe\b", lambda _: "the" if next(count) % 2 else "tbe", prose * 3)
    assert scanner.adapt([noisy]).correct(noisy) == prose * 3


def test_a_scanners_habit_is_no_word_though_it_outnumbers_the_right_reading(scanner, prose):
    chance, minutes = random.Random(0), "The committee met to discuss the chemical industry. " * 12
    noisy = re.sub(r"\Bi", lambda _: "l" if chance.random() < 0.7 else "i", (prose + minutes) * 3)
    adapted = scanner.adapt([noisy])
    assert noisy.count("commlttee") > noisy.count("committee")
    assert not adapted.knows("commlttee")
    assert adapted.correct(noisy).count("committee met to discuss the chemical") == 36


def test_a_frequent_string_in_a_good_scan_is_a_word(scanner, prose):
    text = prose * 12 + "He said he hain't been there. We install it with uv today. " * 8
    adapted = scanner.adapt([text])
    assert adapted.knows("hain't")
    assert adapted.correct(text) == text


@pytest.mark.slow
def test_any_number_of_workers_learns_the_same(scanner, prose):
    texts = [(prose + NAMED).replace("h", "li", 9 * number) for number in range(12)]
    assert scanner.adapt(texts, jobs=2).fingerprint == scanner.adapt(texts).fingerprint


def test_full_word_counts_forget_the_rarest_words(monkeypatch):
    def part(letters):
        counted = CollectionCounts()
        counted.count(scan_tokenizer(open_model("en")), f"met Rossiter and Q{''.join(letters)}")
        return counted

    monkeypatch.setattr(word_counts, "MAX_WORDS", 20)
    whole = CollectionCounts.of(map(part, itertools.product("abcde", repeat=3)))
    assert max(len(whole.words), len(whole.capitals)) <= 20
    assert (whole.words["rossiter"], whole.total) == (125, 500)


def test_halves_with_no_hyphen_are_joined_only_where_the_scanner_loses_hyphens(scanner, prose):
    seen = "It was the govern\nment, and no one else."
    assert scanner.correct(seen) == seen
    assert scanner.adapt([without_hyphens(prose * 3)]).correct(seen) == "It was the government,\nand no one else."


@pytest.mark.slow
def test_no_letter_moves_to_the_box_of_another_line(scanner, prose, tmp_path):
    scanner.adapt([without_hyphens(prose * 3)]).save_channel(tmp_path / "channel.json")
    source = hocr("It was the govern\nment, and no one else.")
    assert cleaned(tmp_path, "scan", source, "--channel", str(tmp_path / "channel.json")) == source


def test_a_channel_of_format_2_opens_whole(fixtures, tmp_path):
    reused = Corrector.load(channel=fixtures / "channel-v2.json")
    assert reused.correct("Tbe genus Zorblaxla is srnall.") == "The genus Zorblaxia is small."
    reused.save_channel(tmp_path / "again.json")
    added = {"format": 3, "spellings": [], "old_forms": []}
    assert parsed(tmp_path / "again.json") == parsed(fixtures / "channel-v2.json") | added


def test_a_channel_of_format_3_opens_whole(fixtures, tmp_path):
    reused = Corrector.load(channel=fixtures / "channel-v3.json")
    assert reused.correct("Tbe quhite Zorblaxla is srnall, I belieue.") == "The quhite Zorblaxia is small, I belieue."
    reused.save_channel(tmp_path / "again.json")
    assert parsed(tmp_path / "again.json") == parsed(fixtures / "channel-v3.json")
