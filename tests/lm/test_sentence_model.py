import json
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellchan import Corrector, ModelError
from spellchan.lm.sentence import TILE, SentenceModel, SentenceStates, tile_products
from spellchan.lm.symbols import BEGIN, FIRST_CLASS, FIRST_WORD, SHAPE_COUNT, RowIndex, class_row, text_symbols
from spellchan.model.folder import write_manifest
from spellchan.model.model import open_model
from spellchan.model.tables import read_tables
from spellchan.text.tokens import Tokenizer


@pytest.fixture(scope="module")
def recorded(fixtures):
    """Gaps with PyTorch's scores for the weights of the format 3 fixture, and those that the compiled code gave."""
    model = open_model(fixtures / "model-v3").sentence_model
    cases = json.loads((fixtures / "sentence-scores.json").read_text())
    return [(model.affinities(case["symbols"], case["gap"], case["rows"]), case) for case in cases]


def symbols(text, protect=(), **vectors):
    tokenized = Tokenizer(open_model("en").settings).tokenize(text, protect)
    return np.frombuffer(text_symbols(tokenized, RowIndex(vectors)), np.int32).reshape(-1, 2).tolist()


def test_the_scores_are_pytorchs(recorded):
    assert np.ptp([case["pytorch"] for _, case in recorded]) > 2
    for scores, case in recorded:
        assert scores == pytest.approx(case["pytorch"], abs=0.08)


def test_the_scores_are_the_same_to_the_last_bit_on_every_processor(recorded):
    assert [scores for scores, _ in recorded] == [case["compiled"] for _, case in recorded]


@given(st.integers(1, 3), st.integers(1, 128), st.integers(0, 99), st.booleans())
def test_the_vector_code_and_the_portable_code_give_the_exact_product(tall, wide, seed, is_extreme):
    rng, shape = np.random.default_rng(seed), (tall * TILE[0], wide * TILE[1])
    matrix = rng.choice([-127, 127], shape) if is_extreme else rng.integers(-127, 128, shape)
    inputs = rng.choice([-128, 127], shape[1]) if is_extreme else rng.integers(-128, 128, shape[1])
    tiles = matrix.reshape(tall, TILE[0], wide, TILE[1]).transpose(0, 2, 1, 3)
    own, portable = tile_products(tiles.astype(np.int8).tobytes(), inputs.astype(np.int8).tobytes())
    assert own == portable == (matrix @ inputs).tolist()


def test_the_neighbours_of_a_gap_score_as_they_do_in_gaps_of_their_own():
    model, sentence = open_model("en").sentence_model, symbols("a b c d e", a=7, b=20, c=9, d=31, e=12)
    for first, last in ((2, 3), (2, 4)):
        own = sum(model.affinities(sentence, at, [sentence[at][0]])[0] for at in (first - 1, last))
        assert model.affinity_beside(sentence, first, last) == pytest.approx(own, abs=1e-5)


def test_shared_states_give_the_scores_of_single_gaps():
    model, sentence = open_model("en").sentence_model, symbols("a b c d e", a=7, b=20, c=9, d=31, e=12)
    states, new = SentenceStates(model), [[FIRST_WORD + 40, 0], [FIRST_WORD + 41, 0]]
    assert states.affinity_of(sentence, 3, new[:1], 99) == model.affinities(sentence, 3, [new[0][0]])[0]
    assert states.affinity_of(sentence, 3, new[:1], 1) == model.affinities(sentence[2:5], 1, [new[0][0]])[0]
    changed = [*sentence[:2], *new, *sentence[4:]]
    both = sum(model.affinities(changed, at, [changed[at][0]])[0] for at in (2, 3))
    assert states.affinity_of(sentence, 2, new, 99) == pytest.approx(both, abs=1e-5)


def test_an_unlisted_word_is_known_by_its_longest_suffix():
    index = RowIndex({"dass": 5, "daß": 5, "-ung": 6, "-verbindung": 7, "-": 8, "«": 9})
    words = ("daß", "zeitung", "netzverbindung", "jung", "haus", "-", "«")
    assert [index.vector(word) for word in words] == [5, 6, 7, 0, 0, 8, 9]
    assert RowIndex.unpack(index.pack()).vectors == index.vectors


def test_a_sentence_is_read_with_its_marks_and_shapes():
    read = symbols('Is "it" well-known (ab1), Zorbing?', **{"is": 7, "it": 8, "well": 9, "known": 10})
    rows, shapes = zip(*read, strict=True)
    assert rows[:5] == (BEGIN, *(FIRST_WORD + row for row in (7, 8, 9, 10)))
    assert len(set(shapes[:5])) == 5
    assert rows[-2] == class_row("walking") != class_row("walked")
    assert FIRST_CLASS <= rows[-2] < FIRST_WORD
    assert len({symbols(f"It is{end}")[-1][0] for end in ("", ".", "?", "!")}) == 4
    assert symbols("use some code", [(4, 13)])[2] == symbols("use a/b/c")[2]


@given(st.text(max_size=40))
def test_any_text_gives_symbols_that_a_model_has(text):
    assert all(0 <= row < FIRST_WORD + 4 and 0 <= shape < SHAPE_COUNT for row, shape in symbols(text))


@pytest.mark.parametrize(("sentence", "gap", "rows"), [([(0, 0)], 1, [1]), ([(0, 99)], 0, [1]), ([(0, 0)], 0, [10**6])])
def test_a_symbol_out_of_range_is_refused(sentence, gap, rows):
    with pytest.raises(IndexError):
        open_model("en").sentence_model.affinities(sentence, gap, rows)


def test_a_model_of_format_3_opens_whole(fixtures):
    folder = fixtures / "model-v3"
    assert json.loads((folder / "manifest.json").read_text())["format"] == 3
    corrector, trace = Corrector.load(folder), []
    assert corrector.correct("I got a leter form my bank.") == "I got a letter from my bank."
    components = corrector._engine.components
    components.decoder.decode("I got a letter form my bank.", 1, trace=trace)
    assert any(edit.features[components.features.index("sentence_new")] for edit in trace)


def test_a_sentence_model_for_other_words_is_refused(fixtures, tmp_path):
    folder = shutil.copytree(fixtures / "model-v1", tmp_path / "model")
    shutil.copy(open_model("en").folder / "sentence.tables", folder)
    write_manifest(folder)
    with pytest.raises(ModelError, match=r"sentence\.tables is damaged.*not those of"):
        Corrector.load(folder)


def test_a_model_of_format_4_opens_whole(fixtures):
    folder = fixtures / "model-v4"
    assert json.loads((folder / "manifest.json").read_text())["format"] == 4
    model, trace = open_model(folder), []
    assert model.context_model is None and "casa" in model.sentence_model.index.vectors
    corrector = Corrector.load(folder, min_confidence=0.01)  # without a dictionary it is cautious
    assert corrector.correct("La csaa es grande.") == "La casa es grande."
    components = corrector._engine.components
    components.decoder.decode("La cosa es grande y la casa es bonita. La cesa es grande.", 1, trace=trace)
    assert any(edit.features[components.features.index("sentence_new")] for edit in trace)


@pytest.mark.parametrize(
    "damage", [lambda own: own + b"\nmore", lambda own: own.partition(b"\n")[2], lambda own: b"\xff"]
)
def test_a_list_of_words_that_does_not_fit_the_embeddings_is_refused(fixtures, damage):
    tables = read_tables(memoryview((fixtures / "model-v4/sentence.tables").read_bytes()))
    with pytest.raises(ValueError, match=r"do not agree|decode"):
        SentenceModel(tables | {"spellings": damage(bytes(tables["spellings"]))})
