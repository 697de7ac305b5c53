"""Reading Hunspell's dictionaries, with the real program as the oracle."""

import random
import shutil
from collections import Counter
from pathlib import Path

import pytest
from languages import rejected_by_hunspell, write_dictionary

from spellchan import InputError
from spellchan.lexicon.automaton import AutomatonBuilder
from spellchan.training.lexicon.form_automata import DictionaryForms
from spellchan.training.lexicon.hunspell import HunspellDictionary

needs_hunspell = pytest.mark.skipif(not shutil.which("hunspell"), reason="needs hunspell")

RIGHT = """niños árboles canciones habla hablaríamos hablado hablada hablaciones rehabló rehablado rrenviar desmirar
enrojecer cacas guardaropa guardabosques lava"""
WRONG = "niñoes canciónes hablad habladas reenviar desmira rojecer lavaríamos guarda ropaguarda guardamesa remirar"


def forms_of(path):
    return DictionaryForms(HunspellDictionary(path), Counter({"el": 1}), {"letters": ""}, str.lower)


def accepts(forms, word):
    return bool(forms.form(word.lower()) or forms.is_compound(word.lower()))


@pytest.mark.parametrize(("encoding", "line_end"), [("latin-1", "\n"), ("utf-8", "\r\n"), ("utf-8-sig", "\n")])
def test_affixes_and_compounds_tell_which_forms_are_words(tmp_path, encoding, line_end):
    forms = forms_of(write_dictionary(tmp_path, encoding, line_end))
    assert [word for word in RIGHT.split() if not accepts(forms, word)] == []
    assert [word for word in WRONG.split() if accepts(forms, word)] == []


@needs_hunspell
def test_hunspell_agrees_on_those_forms(tmp_path):
    assert rejected_by_hunspell(write_dictionary(tmp_path), [*RIGHT.split(), *WRONG.split()]) == set(WRONG.split())


@pytest.mark.slow
@needs_hunspell
@pytest.mark.parametrize(("name", "most_differing"), [("es_ES", 0.002), ("sv_SE", 0.03)])
def test_hunspell_agrees_on_a_real_dictionary(name, most_differing):
    """Stems with the endings and fronts of others. Swedish has rules against some compounds, which are not followed."""
    path = Path(f"/usr/share/hunspell/{name}.dic")
    if not path.exists():
        pytest.skip(f"needs {path}")
    dictionary, rng = HunspellDictionary(path), random.Random(0)
    forms = DictionaryForms(dictionary, Counter({"el": 1}), {"letters": ""}, str.lower)
    stems = [word.stem for word in dictionary.stems if word.stem.isalpha() and word.stem.islower()]
    endings = [rule.add for rules in dictionary.aff.SFX.values() for rule in rules if rule.add.isalpha()]
    words = {stem[: len(stem) - rng.randrange(3)] + rng.choice(endings) for stem in rng.sample(stems, 6000)}
    words |= {stem + rng.choice("s") for stem in rng.sample(stems, 1000)}
    words |= {rng.choice(stems) + rng.choice(stems) for _ in range(1000)}
    rejected = rejected_by_hunspell(path, [word.capitalize() for word in words])
    differing = [word for word in words if accepts(forms, word) == (word.capitalize() in rejected)]
    assert len(words) - len(rejected) > 400
    assert len(differing) <= most_differing * len(words), differing[:20]


def test_forms_are_not_listed_one_by_one(tmp_path):
    """A thousand stems with two suffixes, of a hundred each, make ten million."""
    pairs = [first + second for first in "bcdfghjklm" for second in "aeiouáéíóú"]
    rules = [
        f"SFX {flag} Y 100\n" + "".join(f"SFX {flag} 0 {p}{more} .\n" for p in pairs)
        for flag, more in (("A", "x/B"), ("B", "z"))
    ]
    (tmp_path / "x.aff").write_text("SET UTF-8\n" + "".join(rules), "utf-8")
    (tmp_path / "x.dic").write_text(
        "1000\n" + "".join(f"{pair}{last}/A\n" for pair in pairs for last in "npqrstvwyñ"), "utf-8"
    )
    forms = forms_of(tmp_path / "x.dic")
    assert sum(forms._graph.value_counts(forms._root).values()) == 1000 * (1 + 100 + 100 * 100)
    assert len(forms._graph.nodes) < 1000


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.with_suffix(".aff").unlink(), r"cannot read .*es\.aff"),
        (lambda path: path.write_text("0\n"), "has no words"),
        (lambda path: path.write_text("1\nniño", "utf-16"), "UTF-16"),
        (lambda path: path.with_suffix(".aff").write_text("SET UTF-8\n"), "is not in utf-8"),
        (lambda path: path.with_suffix(".aff").write_text("SET KLINGON\n"), "unknown encoding KLINGON"),
        (lambda path: path.with_suffix(".aff").write_text("TRY a\nSFX A Y many\n"), r"es\.aff, line 2"),
    ],
)
def test_a_bad_dictionary_is_refused_with_its_fault(tmp_path, spoil, cause):
    spoil(path := write_dictionary(tmp_path))
    with pytest.raises(InputError, match=cause):
        HunspellDictionary(path)


def test_a_graph_holds_the_union_of_its_branches():
    rng, graph = random.Random(2), AutomatonBuilder(max)

    def words(count):
        return {"".join(rng.choices("abc", k=rng.randint(0, 4))): rng.randrange(3) for _ in range(count)}

    paradigms = [words(4) for _ in range(5)]
    branches = [(stem, rng.choice(paradigms)) for stem in words(40)]
    root = graph.of((stem, graph.of((end, graph.node(v)) for end, v in ends.items())) for stem, ends in branches)
    expected = {}
    for stem, endings in branches:
        for ending, value in endings.items():
            expected[stem + ending] = max(value, expected.get(stem + ending, 0))
    assert {word: graph.value(root, word) for word in expected} == expected
    assert graph.value_counts(root) == Counter(expected.values())
