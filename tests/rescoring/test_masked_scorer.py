"""Scoring with a masked model, converting it and downloading it. The models are tiny, with random weights."""

import hashlib
import json
import re
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

pytest.importorskip("ctranslate2")

from safetensors.numpy import save_file
from tiny_models import POSITIONS, TOKENS, save_tiny_bert, tensors

from spellchan import Corrector, DeepWarning, ModelError, OptionError
from spellchan.rescoring.scorers import conversion
from spellchan.rescoring.scorers.masked import MaskedScorer
from spellchan.rescoring.scorers.opening import open_scorer
from spellchan.rescoring.scorers.scorer import ScoringRequest

pytestmark = pytest.mark.slow

LETTER = ScoringRequest("I got a letter ", "form", ("from", "fork", ""), " my bank.", 12)
TEXT, CORRECTED = "I got a leter form my bank.", "I got a letter from my bank.\n"


def inputs_of(scorer, request):
    requested, predict = [], scorer.network.predict
    scorer.network.predict = lambda inputs, on_progress: requested.extend(inputs) or predict(inputs)
    scorer.score([request])
    return [[TOKENS[token] for token in one.tokens] for one in requested]


def test_candidates_with_the_same_number_of_subwords_share_one_input(tiny):
    request = LETTER._replace(candidates=("from", "the", "fork"), window=2)
    assert [" ".join(one) for one in inputs_of(MaskedScorer(tiny), request)] == [
        "[CLS] a letter [MASK] my bank [SEP]",
        "[CLS] a letter [MASK] [MASK] [MASK] [MASK] my bank [SEP]",
    ]


def test_probabilities_of_all_tokens_sum_to_one(tiny):
    scorer = MaskedScorer(tiny)
    (comparison, *_) = scorer._comparisons(LETTER)
    (prediction,) = scorer.network.predict([comparison.new.masked_input]).values()
    scores = [scorer.network.log_probability(prediction, [token]) for token in range(len(TOKENS))]
    assert sum(10**score for score in scores) == pytest.approx(1, abs=1e-4)
    assert max(scores) == scorer.network.log_probability(prediction)


def test_a_score_is_bit_identical_in_any_batch(tiny):
    scorer = MaskedScorer(tiny)
    requests = [LETTER._replace(before="the " * (number % 9), after=" my" * (number % 7)) for number in range(130)]
    assert scorer.score(requests) == [scorer.score([request])[0] for request in requests]


def test_progress_is_reported_after_each_batch(tiny):
    shares = []
    MaskedScorer(tiny).score([LETTER._replace(before="the " * number) for number in range(6)], shares.append)
    assert shares == sorted(set(shares))
    assert (len(shares) > 3, shares[-1]) == (True, 1)


def test_text_that_spells_a_special_token_stays_text(tiny):
    for one in inputs_of(MaskedScorer(tiny), ScoringRequest("[MASK] [", "form", ("MASK",), "] [SEP]", 12)):
        assert (one.count("[MASK]"), one.count("[SEP]"), one.count("mask")) == (1, 1, 1)


def test_a_sentence_longer_than_the_models_window_is_cut(tiny):
    request = LETTER._replace(before="the " * 900, after=" my" * 900, window=600)
    assert 0 < max(map(len, inputs_of(MaskedScorer(tiny), request))) <= POSITIONS


def test_a_candidate_with_an_unknown_token_gets_no_score(tiny):
    assert MaskedScorer(tiny).score([ScoringRequest("他", "门", ("们",), "来了", 12)]) == [[None]]


def test_a_model_with_random_weights_is_left_out(tiny, run, corrector):
    with pytest.warns(DeepWarning, match="no second pass"):
        deep = Corrector.load(deep=tiny)
    assert (deep.deep, deep.check(TEXT)) == (False, corrector.check(TEXT))
    done = run("correct", "--deep-model", tiny, TEXT)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (0, CORRECTED, 1)


def test_older_names_half_precision_and_a_bare_vocabulary_are_read(tiny, tmp_path):
    old = save_tiny_bert(tmp_path / "old")
    (old / "tokenizer.json").unlink()
    renamed = {name.replace("Norm.weight", "Norm.gamma"): value.astype("f2") for name, value in tensors(0).items()}
    save_file(renamed, old / "model.safetensors")
    np.testing.assert_allclose(MaskedScorer(old).score([LETTER]), MaskedScorer(tiny).score([LETTER]), atol=0.1)


def configured(**changes):
    def change(folder):
        (folder / "config.json").write_text(json.dumps(json.loads((folder / "config.json").read_text()) | changes))

    return change


def cut(name):
    return lambda folder: (folder / name).write_bytes((folder / name).read_bytes()[:-100])


def weights(change):
    return lambda folder: save_file(change(tensors(0)), folder / "model.safetensors")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (cut("model.safetensors"), "truncated"),
        (cut("tokenizer.json"), "tokenizer .* damaged"),
        (cut("config.json"), "config.json .* damaged"),
        (lambda folder: (folder / "config.json").unlink(), "no config.json"),
        (lambda folder: (folder / "model.safetensors").rename(folder / "pytorch_model.bin"), "safetensors"),
        (lambda folder: [(folder / name).unlink() for name in ("vocab.txt", "tokenizer.json")], "no tokenizer"),
        (configured(model_type="gpt2"), "unsupported"),
        (configured(model_type="custom", auto_map={"AutoModel": "code.Model"}), "unsupported"),
        (configured(position_embedding_type="relative_key"), "unsupported"),
        (configured(num_attention_heads=5), "sizes"),
        (configured(hidden_size=64), "does not fit"),
        (configured(num_hidden_layers=10**9), "no tensor"),
        (configured(num_hidden_layers=1), "does not fit"),
        (configured(vocab_size=20), "more tokens"),
        (weights(lambda all: {name: value for name, value in all.items() if "cls." not in name}), "no head"),
        (weights(lambda all: {name: value * np.nan for name, value in all.items()}), "not finite"),
        (weights(lambda all: {name: value.astype("i1") for name, value in all.items()}), "unsupported I8"),
    ],
)
def test_a_bad_model_is_refused_in_one_line_and_leaves_nothing(tiny, cache, damage, cause):
    damage(tiny)
    with pytest.raises(ModelError, match=cause) as raised:
        Corrector.load(deep=tiny)
    assert "\n" not in str(raised.value)
    assert not [path for path in cache.iterdir() if path.is_dir()]


def test_the_file_of_weights_is_not_taken_for_a_kenlm_file(tiny):
    with pytest.raises(ModelError, match="give the folder that holds it"):
        Corrector.load(deep=tiny / "model.safetensors")


def test_it_is_converted_once_and_again_when_either_copy_changes(tiny, cache, monkeypatch):
    calls, convert = [], conversion.convert
    monkeypatch.setattr(conversion, "convert", lambda *given: calls.append(convert(*given)))
    scores = MaskedScorer(tiny).score([LETTER])
    assert (MaskedScorer(tiny).score([LETTER]), len(calls)) == (scores, 1)
    cut("model.bin")(next(cache.glob("*/model.bin")).parent)
    assert (open_scorer(str(tiny)).score([LETTER]), len(calls)) == (scores, 2)
    assert open_scorer(str(save_tiny_bert(tiny, seed=1))).score([LETTER]) != scores


def test_processes_that_start_together_or_are_killed_do_no_harm(tiny, cache):
    command = ["correct", f"--deep-model={tiny}", TEXT]
    dying = "import os, spellchan.cli, spellchan.rescoring.scorers.cache as s; s.write_manifest = lambda _: os._exit(9)"
    assert subprocess.run([sys.executable, "-c", f"{dying}; spellchan.cli.main()", *command]).returncode == 9
    several = [subprocess.Popen([sys.executable, "-m", "spellchan", *command], stdout=subprocess.PIPE) for _ in "abc"]
    assert [process.communicate()[0].decode() for process in several] == [CORRECTED] * 3
    assert [(path / "manifest.json").exists() for path in cache.iterdir() if path.is_dir()] == [True]


@pytest.fixture
def hub(tiny, tmp_path):
    """Serves the tiny model under any name but one. Gives the paths requested for, and the environment to use it."""
    requested = []

    class Hub(BaseHTTPRequestHandler):
        def do_HEAD(self):
            requested.append(self.path)
            file = tiny / self.path.rpartition("/")[2]
            data = file.read_bytes() if file.is_file() and "absent" not in self.path else b""
            if refusal := re.search(rf"/(\d+)-{file.name}-refused/", self.path):  # as the model's name asks
                self.send_response(int(refusal[1]))
                data = b""
            else:
                self.send_response(200 if data else 404)
                self.send_header("X-Error-Code", "RepoNotFound" if "absent" in self.path else "EntryNotFound")
            self.send_header("X-Repo-Commit", "e2da8e2f811d1448a5b465c236feacd80ffbac7b")
            self.send_header("ETag", hashlib.sha256(data).hexdigest())
            self.send_header("Content-Length", str(len(data)))
            self.end_headers()
            return data

        def do_GET(self):
            self.wfile.write(self.do_HEAD())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        places = {"HF_HUB_CACHE": str(tmp_path / "hub"), "HF_HOME": str(tmp_path / "home"), "no_proxy": "127.0.0.1"}
        yield requested, places | {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "HF_HUB_OFFLINE": "0"}
        server.shutdown()


def test_the_first_use_fetches_a_pinned_revision_and_the_next_needs_no_network(hub, run):
    requested, env = hub
    done = run("correct", "--deep", TEXT, env=env)
    assert (done.stdout, "fetching FacebookAI/roberta-base (0 MB)" in done.stderr) == (CORRECTED, True)
    files = {
        path.removeprefix("/FacebookAI/roberta-base/resolve/e2da8e2f811d1448a5b465c236feacd80ffbac7b/")
        for path in requested
    }
    assert {name for name in files if "/api/" not in name} <= {
        "config.json",
        "model.safetensors",
        "tokenizer.json",
        "tokenizer_config.json",
    }
    requested.clear()
    assert (run("correct", "--deep", TEXT, env=env).stdout, requested) == (CORRECTED, [])


@pytest.mark.parametrize(
    ("name", "offline", "remedy"),
    [("some/absent", "0", "no model 'some/absent'"), ("some/model", "1", "OFFLINE is set); without a network")],
)
def test_a_model_that_cannot_be_fetched_gives_one_line(hub, run, name, offline, remedy):
    done = run("correct", "--deep-model", name, TEXT, env=hub[1] | {"HF_HUB_OFFLINE": offline})
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert remedy in done.stderr


@pytest.mark.parametrize("refused", ["403-tokenizer.json", "403-tokenizer_config.json", "403-model.safetensors"])
def test_a_refused_file_is_not_taken_for_one_that_the_model_lacks(hub, run, refused):
    done = run("correct", "--deep-model", f"some/{refused}-refused", TEXT, env=hub[1])
    assert done.returncode == 2 and f"refused {refused[4:]} of some/{refused}-refused (status 403)" in done.stderr


def test_the_weights_of_an_unsupported_model_are_not_fetched(hub, run, tiny):
    configured(model_type="gpt2")(tiny)
    assert "unsupported" in run("correct", "--deep-model", "some/model", TEXT, env=hub[1]).stderr
    assert not [path for path in hub[0] if "safetensors" in path]


def test_a_release_of_tokenizers_without_offsets_is_refused(tiny, monkeypatch):
    monkeypatch.setattr("tokenizers.Encoding", object)
    with pytest.raises(OptionError, match="needs tokenizers<1"):
        Corrector.load(deep=tiny)
