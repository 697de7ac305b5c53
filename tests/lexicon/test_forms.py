import random

import pytest
from rapidfuzz.distance import OSA

from spellchan.lexicon.automaton import automaton_tables
from spellchan.lexicon.forms import Forms
from spellchan.lexicon.packing import EntryFields, packed_entries


def make_forms(numbers, families=()):
    entries = [EntryFields(number, -7, 0) for number in range(max(numbers.values()) + 1)]
    return Forms(automaton_tables(numbers, families) | {"entries": packed_entries(entries)})


def test_search_finds_every_form_one_edit_away_and_none_beyond_two():
    rng = random.Random(1)

    def word(letters):
        return "".join(rng.choices(letters, k=rng.randint(1, 6)))

    numbers = {word("абвг"): rng.randrange(5) for _ in range(600)}
    forms = make_forms(numbers)
    for query in (word("абвгд") for _ in range(300)):
        found = forms.near(query)
        assert found.keys() >= {form for form in numbers if OSA.distance(form, query) <= 1}
        assert all(OSA.distance(form, query) <= 2 and entry["token"] == numbers[form] for form, entry in found.items())


def test_two_edits_are_allowed_only_within_a_family_of_letters():
    forms = make_forms({"молоко": 0, "мука": 1}, ["ао"])
    assert "молоко" in forms.near("малако")
    assert not forms.near("мулуко")


def test_a_paradigm_is_stored_once_for_all_its_stems():
    endings = ["ый", "ого", "ому", "ым", "ая", "ую", "ые", "ыми"]
    one, two = (
        len(automaton_tables({stem + ending: 0 for stem in stems for ending in endings}, ())["edges"])
        for stems in (["бел"], ["бел", "нов"])
    )
    assert two - one == 4 * len("нов")


def test_an_alphabet_too_large_for_the_labels_is_refused():
    with pytest.raises(ValueError, match="different letters"):
        automaton_tables({chr(0x4E00 + code): 0 for code in range(200)}, ())
