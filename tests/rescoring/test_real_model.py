"""The real English model, with transformers as the oracle. It takes 0.5 GB, so these run only if REAL_MODEL is set."""

import math
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

if not os.environ.get("REAL_MODEL"):
    pytest.skip("REAL_MODEL is not set", allow_module_level=True)

import ctranslate2
import torch
import transformers
from fastapi.testclient import TestClient
from tiny_models import TOKENS, save_tiny_bert

from spellchan import Corrector, DeepWarning
from spellchan.model.model import open_model
from spellchan.rescoring import weights as rescoring_weights
from spellchan.rescoring.scorers.masked import MaskedScorer
from spellchan.rescoring.scorers.opening import open_scorer, pinned
from spellchan.rescoring.scorers.scorer import ScoringRequest
from spellchan.server.app import create_app
from spellchan.server.service import ServerConfig

pytestmark = pytest.mark.slow

ENGLISH = open_model("en").settings["deep"]
REQUESTS = rescoring_weights.choice_requests(ENGLISH["test"])
MENDED = {
    "The pilot landed the plan safely.": "The pilot landed the plane safely.",
    "She poured a class of milk for the child.": "She poured a glass of milk for the child.",
}


@pytest.fixture(scope="module")
def deep():
    return Corrector.load(deep=True)


def differences(scorer, model, tokenizer):
    """In natural log, for each test word that is one token. The sentences are shorter than the window."""
    found = []
    for question, (score,) in zip(REQUESTS, scorer.score(REQUESTS), strict=True):
        right, wrong = (
            tokenizer(question.before + word + question.after)["input_ids"]
            for word in (*question.candidates, question.written)
        )
        if score and score.new_length == score.old_length == 1 and len(right) <= 14:
            (place,) = np.flatnonzero(np.subtract(right, wrong))
            with torch.inference_mode():
                tokens = torch.tensor([[*right[:place], tokenizer.mask_token_id, *right[place + 1 :]]])
                logs = model.eval()(tokens).logits[0, place].log_softmax(-1)
            found += [score.new * math.log(10) - logs[right[place]], score.old * math.log(10) - logs[wrong[place]]]
    return np.abs(found)


def test_scores_are_those_of_transformers():
    name, _, revision = pinned(ENGLISH["model"]).partition("@")
    model = transformers.AutoModelForMaskedLM.from_pretrained(name, revision=revision)
    scorer = open_scorer(name)
    found = differences(scorer, model, transformers.AutoTokenizer.from_pretrained(name, revision=revision))
    assert scorer.fingerprint == ENGLISH["fitted_to"]
    assert len(found) >= 40
    # That much is int8's: the right words, which are likely, differ far less than the wrong ones.
    # Their median is 0.07 to 0.11, depending on the processor's int8 arithmetic.
    assert (found.mean() < 0.5, found.max() < 3, np.median(found[::2]) < 0.2) == (True, True, True)


@pytest.mark.parametrize("family", ["bert", "distilbert", "roberta", "xlm-roberta", "camembert"])
@pytest.mark.parametrize("is_tied", [True, False])
def test_each_family_is_converted_faithfully(tmp_path, cache, monkeypatch, family, is_tied):
    """The sums are done in floats, since on some processors those in int8 overflow with weights as even as these."""
    encoder = ctranslate2.Encoder
    monkeypatch.setattr(ctranslate2, "Encoder", lambda path, **_: encoder(path, compute_type="float32"))
    sizes = {"hidden_size": 64, "num_hidden_layers": 2, "num_attention_heads": 4, "max_position_embeddings": 64}
    config = transformers.AutoConfig.for_model(
        family, vocab_size=len(TOKENS), pad_token_id=0, tie_word_embeddings=is_tied, **sizes
    )
    config.intermediate_size = config.hidden_dim = 96
    torch.manual_seed(0)
    model = transformers.AutoModelForMaskedLM.from_config(config)
    for name, parameter in model.named_parameters():
        torch.nn.init.normal_(parameter, "norm.weight" in name.lower(), 0.15)
    model.save_pretrained(save_tiny_bert(tmp_path / family))
    scorer, mask = MaskedScorer(tmp_path / family), TOKENS.index("[MASK]")
    ((score,),) = scorer.score([ScoringRequest("i got the letter ", "form", ("from",), " my bank", 12)])
    tokens = [*map(TOKENS.index, ["[CLS]", "i", "got", "the", "letter", "[MASK]", "my", "bank", "[SEP]"])]
    with torch.inference_mode():
        logs = model.eval()(torch.tensor([tokens])).logits[0, tokens.index(mask)].log_softmax(-1) / math.log(10)
    expected = [logs[TOKENS.index("from")], logs[TOKENS.index("form")], logs.max()]
    np.testing.assert_allclose([score.new, score.old, score.best], expected, atol=0.04)


@pytest.mark.parametrize(("written", "meant"), MENDED.items())
def test_it_mends_what_the_first_pass_cannot(deep, corrector, written, meant):
    assert corrector.correct(written) != meant
    assert (deep.correct(written), deep.correct(meant)) == (meant, meant)


@pytest.mark.parametrize(
    ("written", "meant"), [*MENDED.items(), ("I got a letter form my bank.", "I got a letter from my bank.")]
)
def test_it_mends_them_in_a_long_text_with_no_other_errors(deep, written, meant):
    before = "It is one of the old ones. " * 200 + "\n\n"
    assert deep.correct(before + written).removeprefix(before) == meant


FIXTURES = Path(__file__).parents[1] / "fixtures"
CASES = [row.split("\t") for row in (FIXTURES / "cases-en.tsv").read_text("utf-8").splitlines()]
PREFERS_CAP = pytest.mark.xfail(reason="a woollen cap is so much commoner")


@pytest.mark.parametrize(
    ("written", "meant"), [pytest.param(*case, marks=[PREFERS_CAP] * ("woollen cape" in case[0])) for case in CASES]
)
def test_it_keeps_the_first_passs_cases(deep, written, meant):
    assert deep.correct(written) == meant


def test_no_score_depends_on_the_batch():
    scorer = open_scorer(ENGLISH["model"])
    assert scorer.score(REQUESTS) == [scorer.score([question])[0] for question in REQUESTS]


def test_special_tokens_and_endless_sentences_stay_text(deep):
    for text in (
        "The <mask> girl </s> poured a {} of milk <s>.",
        "and so on " * 400 + "she poured a {} of milk",
    ):
        assert deep.correct(text.format("class")) == text.format("glass")


def test_workers_forked_after_its_use_give_the_same(deep):
    deep.correct("Is it better then the old one?")
    texts = [f"Then {text.lower()}" for text in MENDED]
    assert list(deep.correct_many(texts, jobs=2)) == [deep.correct(text) for text in texts]


def test_the_english_model_is_left_out_for_chinese():
    text = "他门今天不来了，因为天汽不好。"
    with pytest.warns(DeepWarning, match="no second pass"):
        assert Corrector.load("zh", deep=ENGLISH["model"]).check(text) == Corrector.load("zh").check(text)


def test_a_short_request_is_answered_during_a_long_one(monkeypatch):
    scorer, started, release = open_scorer(ENGLISH["model"]), threading.Event(), threading.Event()
    score = scorer.score

    def held_up(questions, advance):
        if any(question.written == "carot" for question in questions):
            started.set()
            assert release.wait(120)
            return [[None] * len(question.candidates) for question in questions]
        return score(questions, advance)

    monkeypatch.setattr(scorer, "score", held_up)
    long = "The mouse found a carot by the wall. " + "It is one of the old ones. " * 80
    with TestClient(create_app(ServerConfig(options={"deep": True}))) as client, ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(client.post, "/v1/correct", json={"text": long})
        assert started.wait(60)
        for written, meant in MENDED.items():
            assert client.post("/v1/correct", json={"text": written}).json()["corrected"] == meant
        assert not waiting.done()
        release.set()
        assert waiting.result().status_code == 200
