"""The fuzzer's targets, on seeded inputs and on what it has found. .ci/memory runs them under memory checkers."""

import random
from itertools import islice

import pytest

from scripts.memory.targets import TARGETS


@pytest.mark.slow
@pytest.mark.parametrize("name", TARGETS)
def test_seeded_inputs_give_edits_of_the_text_or_a_message(name):
    for data in islice(TARGETS[name].inputs(random.Random(1)), 150):
        TARGETS[name].run(data)  # it asserts


FOUND = {
    "an invisible character between doubled words": ("document", b"\0>the\n\xc2\xad the"),
    "text over the border of a simple table": ("document", b"\1==== = =\nI adres=\ndrs  teh\n====== ="),
    "a word whose element is never closed": ("document", b'\t<alto><String CONTENT=fthe"/><String CONTENT=i>'),
}


@pytest.mark.parametrize(("name", "data"), FOUND.values(), ids=FOUND)
def test_what_the_fuzzer_found(name, data):
    TARGETS[name].run(data)
