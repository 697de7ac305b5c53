"""Errors that only the context shows, alone and within documents."""

import re
import shutil
from pathlib import Path

import pytest

from spellchan import Corrector
from spellchan.documents import check_files
from spellchan.model.model import open_model

FIXTURES = Path(__file__).parents[1] / "fixtures"
REPORTS = [row.split("\t") for row in (FIXTURES / "reports-en-context.tsv").read_text("utf-8").splitlines()]
FAILS = pytest.mark.xfail(strict=True)
# A word of each report that is still not corrected as it should be.
KNOWN_FAILURES = re.compile(
    "whereis|Facter|hangry|shy:|hoste|ourself|programing|disjoinlty|sandles|constantly|along|walk|manger|accept"
)


@pytest.fixture(scope="module")
def with_endings(corrector):
    return corrector.with_options(also="endings")


def changes(corrector, text, **keywords):
    return [(edit.original, edit.replacement) for edit in corrector.check(text, **keywords).edits]


@pytest.mark.parametrize(
    ("written", "intended"),
    [pytest.param(*row, marks=[FAILS] * bool(KNOWN_FAILURES.search(row[0]))) for row in REPORTS],
)
def test_what_users_report(with_endings, written, intended):
    assert with_endings.correct(written) == intended


@pytest.mark.parametrize(
    ("sentence", "wrong", "right"),
    [
        ("We can now {} with the installation.", "preceed", "proceed"),
        ("A header must {} the body of the message.", "preceed", "precede"),
        ("Reading an {} variable is undefined behavior.", "unitialized", "uninitialized"),
        ("Do not change the list while {} over it.", "interating", "iterating"),
        ("The user is {} with the page.", "interating", "interacting"),
        ("There is no {} between them.", "diffenerce", "difference"),
        ("Deploy it to a {} cluster.", "Kuberenets", "Kubernetes"),
        ("This option {} no effect on Windows.", "as", "has"),
        ("The file is created {} the server.", "be", "by"),
        ("The value is stored {} the cache.", "it", "in"),
        pytest.param("Check {} the file exists.", "is", "if", marks=pytest.mark.xfail(reason="the n-grams prune it")),
        ("If the files are missing, {} are created.", "the", "they"),
        ("Remember to {} the server first.", "shutdown", "shut down"),
        ("You need {} SSH key for this.", "a", "an"),
        ("Each object has {} UUID.", "an", "a"),
    ],
)
def test_the_context_chooses(corrector, sentence, wrong, right):
    assert corrector.correct(sentence.format(wrong)) == sentence.format(right)
    assert not changes(corrector, sentence.format(right))


@pytest.mark.parametrize(
    "sentence",
    [
        "Run a SQL query, or an SQL query, against a NASA database over a LAN.",
        "It takes a STRING and gives an UPDATE.",
        "Plan A SSH access is allowed.",
        "The shutdown and the setup need a login.",
        "Due to shutdown the job was lost.",
        "Prior to shutdown the server flushes its data.",
        "Refer to login for more.",
        "Turn it in in time.",
        "He could button the coat.",
        "We have to reason about how to begin, to within a day.",
    ],
)
def test_what_only_looks_like_those_errors_stays(corrector, sentence):
    assert not changes(corrector, sentence)


@pytest.mark.parametrize(
    ("sentence", "wrong", "right"),
    [
        ("After that, a new {} is created.", "sessions", "session"),
        ("This is {} a bad practice.", "consider", "considered"),
        ("It fails if the file does not {}.", "exists", "exist"),
    ],
)
def test_a_wrong_ending_is_reported_only_on_request(corrector, with_endings, sentence, wrong, right):
    assert not changes(corrector, sentence.format(wrong))
    (edit,) = with_endings.check(sentence.format(wrong)).edits
    assert (edit.original, edit.replacement, edit.kind) == (wrong, right, "ending")
    assert not changes(with_endings, sentence.format(right))


def test_two_words_that_disagree_do_not_swap_endings(with_endings):
    eager = with_endings.with_options(min_confidence=0.01)
    assert eager.correct("See that the files exists.") in (
        "See that the files exist.",
        "See that the file exists.",
    )


def test_a_common_confusion_is_found_in_a_clean_document_about_as_often_as_alone(corrector):
    prose, alone, within = (FIXTURES / "prose.txt").read_text("utf-8"), 0, 0
    for written, intended in REPORTS[23:]:
        alone += corrector.correct(written) == intended
        within += corrector.correct(f"{prose}\n\n{written}").endswith(intended)
    assert alone >= 24
    assert within >= alone - 2


def test_a_term_of_another_file_is_a_candidate(corrector, tmp_path):
    (tmp_path / "one.md").write_text("Then restart the flurbinatr and wait.")
    (tmp_path / "other.md").write_text("The flurbinator reads the queue. Stop the flurbinator first.\n\n" * 20)

    def found(path):
        return [edit.replacement for _, result in check_files(corrector, path) for edit in result.edits]

    assert found(tmp_path / "one.md") == []
    assert found(tmp_path) == ["flurbinator"]


@pytest.mark.slow
def test_an_adapted_model_inherits_the_sentence_model_and_the_endings(run, tmp_path):
    shutil.copy(FIXTURES / "prose.txt", tmp_path)
    assert run("train", tmp_path / "prose.txt", "--base", "en", "--out", tmp_path / "model").returncode == 0
    assert open_model(tmp_path / "model").sentence_model is not None
    adapted = Corrector.load(tmp_path / "model", also="endings")
    assert changes(adapted, "It fails if the file does not exists.") == [("exists", "exist")]
    assert [edit.kind for edit in adapted.check("If the files are missing, the are created.").edits] == ["real-word"]
