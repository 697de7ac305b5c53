import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellchan.decoding.decoder import Beam
from spellchan.model.model import open_model

MODEL = open_model("en").word_model
TOKENS = [MODEL.index(word) for word in ("the", "a", "letter", "from", "form", "of", "my", "bank", "<unk>")]


@st.composite
def lattices(draw):
    size = draw(st.integers(1, 5))
    spans = [(at, at + 1) for at in range(size)]
    spans += draw(st.lists(st.tuples(st.integers(0, size - 1), st.integers(1, size)), max_size=10))
    words = st.lists(st.sampled_from(TOKENS), max_size=3)
    return size, [
        (first, last, draw(words), draw(st.integers(0, 8)) / 2) for first, last in sorted(spans) if first < last
    ]


def all_paths(arcs, node, size):
    if node == size:
        return [[]]
    return [
        [index, *rest] for index, arc in enumerate(arcs) if arc[0] == node for rest in all_paths(arcs, arc[1], size)
    ]


def path_score(arcs, path):
    tokens = [token for index in path for token in arcs[index][2]]
    return sum(MODEL.scores([*tokens, MODEL.end_id])) - sum(arcs[index][3] for index in path)


@pytest.mark.slow
@given(lattices())
def test_a_wide_beam_equals_exhaustive_search(lattice):
    size, arcs = lattice
    scored = [(path_score(arcs, path), path) for path in all_paths(arcs, 0, size)]
    score, path, margins = Beam(MODEL, 1e6, 10_000).solve(size, arcs)
    best = max(scored)[0]
    assert score == pytest.approx(best, abs=1e-3)
    assert path_score(arcs, path) == pytest.approx(best, abs=1e-3)
    through = [max(score for score, path in scored if index in path) - best for index in range(len(arcs))]
    assert margins == pytest.approx(through, abs=1e-3)


@pytest.mark.slow
@given(lattices())
def test_a_narrow_beam_still_gives_a_whole_path(lattice):
    size, arcs = lattice
    score, path, _ = Beam(MODEL, 0.5, 1).solve(size, arcs)
    assert path in all_paths(arcs, 0, size)
    assert score == pytest.approx(path_score(arcs, path), abs=1e-3)


def test_paths_in_equal_states_are_merged():
    arcs = [(at, at + 1, [token], 0) for at in range(30) for token in TOKENS[:3]]
    beam = Beam(MODEL, 1e6, 10**9)
    beam.solve(30, arcs)
    assert beam.queries <= 31 * 3**MODEL.order
