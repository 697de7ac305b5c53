import pytest

from spellchan.channel.costs import END, START
from spellchan.channel.keyboards import is_slip
from spellchan.channel.rules import RuleCounts, rules_in


def rules(meant, seen, context):
    return {rule[1:] for rule in rules_in(meant, seen, context)}


def test_rules_take_in_context_and_position():
    assert rules("photo", "foto", 1) == {("ph", "f"), (START + "ph", START + "f"), ("pho", "fo")}
    assert ("ent" + END, "ant" + END) in rules("dependent", "dependant", 3)
    assert rules("receive", "recieve", 0) == {("ei", "ie")}
    assert rules("modern", "Modem", 0) == {("rn", "m")}


def test_a_rule_costs_minus_log_of_its_rate():
    counts = RuleCounts(context=0)
    counts.add("photo", "foto")
    counts.add_opportunities("phase", 9)
    assert counts.costs(1, 0, 0) == {("ph", "f"): pytest.approx(1)}


def test_slips_depend_on_the_layout():
    assert is_slip("water", "wqter", "qwerty")
    assert is_slip("water", "wsater", "qwerty")
    assert not is_slip("water", "wqter", "dvorak")
    assert not is_slip("water", "watter", "qwerty")
