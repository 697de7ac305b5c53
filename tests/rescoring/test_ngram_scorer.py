"""A KenLM file as the second pass. It needs no `deep` extra, so it also tests the second pass in every command."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import LocalCluster
from serving import serving

from spellchan import Corrector, DeepWarning, ModelError
from spellchan.cli import main
from spellchan.rescoring.scorers.scorer import ScoringRequest

NgramScorer = pytest.importorskip("spellchan.rescoring.scorers.ngrams").NgramScorer

WRITTEN, MEANT = "The mouse found a catr by the wall.", "The mouse found a cart by the wall."


def arpa(words, order):
    orders = [words, *([" ".join([words[0]] * length)] for length in range(2, order + 1))]
    head = "".join(f"ngram {length}={len(rows)}\n" for length, rows in enumerate(orders, 1))
    parts = (f"\\{n}-grams:\n" + "".join(f"-1\t{row}\n" for row in rows) for n, rows in enumerate(orders, 1))
    return "\n".join([f"\\data\\\n{head}", *parts, "\\end\\\n"])


def test_the_second_pass_changes_a_close_decision(ngrams, corrector):
    assert corrector.correct(WRITTEN) == MEANT.replace("cart", "cat")
    deep = Corrector.load(deep=ngrams)
    assert deep.correct(WRITTEN) == pickle.loads(pickle.dumps(deep)).correct(WRITTEN) == MEANT


def test_every_layout_gives_the_same_scores(fixtures):
    first, second, third = "wééééé5", "wéééééé20", "wéééééé125"  # a trigram of the corpus that ends in a rare word
    request = ScoringRequest(f"{first} ", "w35", (second, "unheard"), f" {third}", 8)
    ((expected, unscored),) = NgramScorer(fixtures / "kenlm/lmplz.arpa").score([request])
    assert expected.new > expected.old + 1
    assert unscored is None
    for layout in ("plain", "compressed", "quantised", "both", "probing"):
        ((score, _),) = NgramScorer(fixtures / f"kenlm/{layout}.klm").score([request])
        assert score == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize(("channel", "rows"), [("keyboard", "en"), ("ocr", "scans")])
def test_a_model_of_unrelated_text_changes_nothing(fixtures, ngrams, channel, rows):
    texts = [row.split("\t")[0] for row in (fixtures / f"reports-{rows}.tsv").read_text("utf-8").splitlines()]
    plain = Corrector.load(channel=channel)
    deep = plain.with_options(deep=ngrams)
    assert deep.deep
    assert list(deep.check_many(texts)) == list(plain.check_many(texts))


@pytest.mark.parametrize("language", ["zh", "ru"])
def test_a_model_of_another_language_is_left_out_with_a_warning(ngrams, language):
    with pytest.warns(DeepWarning, match="no second pass"):
        assert not Corrector.load(language, deep=ngrams).deep


def test_a_model_of_han_characters_is_accepted_for_chinese(tmp_path):
    (tmp_path / "zh.arpa").write_text(arpa(["<s>", "</s>", *"的了我在是他"], 2), "utf-8")
    assert Corrector.load("zh", deep=tmp_path / "zh.arpa").deep


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (arpa(["<s>", "</s>"], 1), "single words"),
        (arpa(["<s>", "</s>"], 40), "order is higher"),
        (arpa(["<s>", "</s>"], 2).replace("\t", " "), "tabs"),
        (arpa(["a", "b"], 2), "lacks <s>"),
        ("Made by a tool\n" + arpa(["<s>", "</s>"], 2), "begins with"),
    ],
    ids=["unigrams", "order", "spaces", "markers", "preamble"],
)
def test_a_whole_file_that_kenlm_refuses_gives_the_cause(tmp_path, text, cause):
    (tmp_path / "odd.arpa").write_text(text)
    with pytest.raises(ModelError, match=cause):
        Corrector.load(deep=tmp_path / "odd.arpa")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["probing.klm", "both.klm", "lmplz.arpa"])
@pytest.mark.parametrize("share", [0, 0.001, 0.5])
def test_a_truncated_file_gives_one_line(run, fixtures, tmp_path, name, share):
    data = (fixtures / "kenlm" / name).read_bytes()
    (tmp_path / name).write_bytes(data[: int(share * len(data))])
    done = run("correct", "--deep-model", tmp_path / name, WRITTEN)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "truncated" in done.stderr


@pytest.mark.slow
def test_correct_check_and_evaluate(run, ngrams, tmp_path):
    flag = f"--deep-model={ngrams}"
    assert run("correct", "--lines", flag, stdin=f"{WRITTEN}\r\n\n{WRITTEN}").stdout == f"{MEANT}\r\n\n{MEANT}"
    assert "language model  second pass  alignment" in run("correct", "--explain", flag, WRITTEN).stdout
    (explanation,) = json.loads(run("correct", "--explain", "--json", flag, WRITTEN).stdout)["explanations"]
    assert explanation["candidates"][0]["second_pass"] > 0
    (tmp_path / "a.md").write_text(f"# Mice\n\n{WRITTEN}\n")
    assert run("check", tmp_path / "a.md", flag).stdout.endswith("a.md:3:19: catr → cart\n")
    (tmp_path / "set.tsv").write_text(f"{WRITTEN}\t{MEANT}\n")
    assert json.loads(run("evaluate", tmp_path / "set.tsv", "--json", flag).stdout)["correction"]["f1"] == 100


@pytest.mark.slow
def test_clean_with_workers_and_dask_and_again_when_the_option_changes(ngrams, tmp_path):
    (tmp_path / "a.txt").write_text(f"{WRITTEN}\n\n" + "It is one of the old ones.\n\n" * 8000)

    def first_line(out, *flags):
        flags = (f"--out={tmp_path / out}", "--channel=keyboard", "--min-confidence=0.1", *flags)
        assert main(["clean", str(tmp_path / "a.txt"), *flags]) == 0
        return (tmp_path / out / "a.txt").read_text().partition("\n")[0]

    assert first_line("local") != MEANT
    assert first_line("local", f"--deep-model={ngrams}", "--jobs=2") == MEANT
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None, silence_logs=50) as cluster:
        assert first_line("dask", f"--deep-model={ngrams}", f"--scheduler={cluster.scheduler_address}") == MEANT


@pytest.mark.slow
def test_the_operator_names_the_model_and_a_request_cannot(ngrams):
    with serving(f"--deep-model={ngrams}") as server:

        def ask(**fields):
            return server.post("/v1/correct", json={"text": WRITTEN, **fields})

        with ThreadPoolExecutor(4) as pool:
            assert {done.json()["corrected"] for done in pool.map(lambda _: ask(), range(8))} == {MEANT}
        assert ask(deep=True, words=["zorblax"]).json()["corrected"] == MEANT
        assert ask(deep=False).json()["corrected"] != MEANT
        assert ask(lang="zh").status_code == ask(channel="ocr").status_code == 200
        for refused in ({"deep": str(ngrams)}, {"deep_model": str(ngrams)}, {"deep": True, "lang": "zh"}):
            assert ask(**refused).status_code == 422
        assert "--lang zh --deep" in ask(deep=True, lang="zh").text
        (match,) = server.post("/v2/check", data={"text": WRITTEN, "language": "en-US"}).json()["matches"]
        assert match["replacements"][0]["value"] == "cart"
