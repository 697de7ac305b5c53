"""The fuzzer's targets, on seeded inputs and on what it has found. .ci/memory runs them under memory checkers."""

import random
from itertools import islice

import pytest
from memory.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_seeded_inputs_give_edits_of_the_text_or_a_message(name):
    for data in islice(TARGETS[name].inputs(random.Random(1)), 150):
        TARGETS[name].run(data)  # it asserts
