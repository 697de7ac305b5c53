"""The scores that are kept on disk."""

import json
import math
import subprocess
import sys

import pytest
from starlette.testclient import TestClient

from spellchan import Corrector
from spellchan.model.model import open_model
from spellchan.rescoring.scorers import opening
from spellchan.rescoring.scorers.caching import FILE_NAME, CachedScorer, scores_kept
from spellchan.rescoring.scorers.scorer import Score, ScoringRequest
from spellchan.server.app import create_app
from spellchan.server.service import ServerConfig
from spellchan.system.disk_cache import DiskCache

BONE = ScoringRequest("The dog buried its ", "bond", ("bone", "band"), " in the garden.", 12)
TEXT = "The dog buried its bond in the garden.\n\nPlease fill out this from.\n"


class Counting:
    """Passes for the fitted English model, and likes only bones."""

    kind = "masked"

    def __init__(self):
        self.fingerprint, self.asked = open_model("en").settings["deep"]["fitted_to"], []

    def score(self, requests, on_progress=None):
        self.asked += requests
        return [
            [Score(-0.1 if text == "bone" else -6.0, -6.0, 1, 1, -0.1) for text in one.candidates] for one in requests
        ]


@pytest.fixture
def scorer(monkeypatch):
    scorer = Counting()
    monkeypatch.setattr(opening, "open_scorer", lambda name: scorer)
    monkeypatch.setattr(opening, "_deferred", lambda name: None)  # the real model may be on this machine
    return scorer


@pytest.fixture
def disk(tmp_path):
    return DiskCache(tmp_path / "scores", 10**6, pytest.fail)


def test_every_kind_of_score_comes_back_exactly(scorer, disk):
    scores = [[Score(-0.1 / 3, None, 1, 300, -math.inf), None, Score(1e-300, 0.0, 8, 0, 2.5)], []]
    requests = [BONE._replace(before="\ud800"), BONE._replace(candidates=())]
    scorer.score = lambda requests, on_progress: scores
    assert CachedScorer(scorer, disk).score(requests) == scores
    scorer.score = None
    assert CachedScorer(scorer, disk).score(requests[::-1] * 2) == scores[::-1] * 2


def test_the_key_covers_the_whole_request_and_the_scorer(scorer, disk):
    changes = ("A ", "bind", ("band", "bone"), ".", 24, False)
    requests = [BONE, *(BONE._replace(**{name: value}) for name, value in zip(BONE._fields, changes, strict=True))]
    for request in requests * 2:
        CachedScorer(scorer, disk).score([request])
    CachedScorer(scorer, disk, "another processor").score([BONE])
    scorer.fingerprint = "another model"
    CachedScorer(scorer, disk).score([BONE])
    assert scorer.asked == [*requests, BONE, BONE]


def test_a_second_check_scores_only_what_changed_and_no_text_is_stored(scorer, files, check, scores_folder):
    files({"a.txt": TEXT})
    first = check("--deep")
    assert "bond → bone" in first[1][0] and scorer.asked
    scorer.asked.clear()
    assert check("--deep") == first and not scorer.asked
    files({"a.txt": TEXT.replace("Please", "Now")})
    check("--deep")
    assert scorer.asked and not any("dog" in request.before for request in scorer.asked)
    assert not any(word in (scores_folder / FILE_NAME).read_bytes() for word in (b"buried", b"bond", b"bone"))


def test_the_findings_are_the_same_when_it_is_off_or_damaged(scorer, files, check, scores_folder, monkeypatch):
    files({"a.txt": TEXT})
    expected = check("--deep", "--json")
    (scores_folder / FILE_NAME).write_text("no database" * 50)
    *found, message = check("--deep", "--json")
    assert (*found, "") == expected and message.count("\n") == 1 and "cannot use the cache" in message
    monkeypatch.setenv("SPELLCHAN_CACHE", "off")
    for _ in range(2):
        scorer.asked.clear()
        assert check("--deep", "--json") == expected and scorer.asked


@pytest.mark.slow
def test_the_server_and_python_write_nothing(scorer, scores_folder):
    client = TestClient(create_app(ServerConfig(options={"deep": True})))
    assert "bone" in client.post("/v1/correct", json={"text": TEXT}).json()["corrected"]
    assert "bone" in Corrector.load(deep=True).correct(TEXT) and not scores_folder.exists()
    with scores_kept():
        assert "bone" in Corrector.load(deep=True).correct(TEXT) and scores_folder.exists()


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "auto"])
def test_a_run_without_a_miss_imports_none_of_the_models_libraries(tiny, files, language):
    def imported():
        code = "import sys, spellchan.cli as c; c.main(); print({'ctranslate2', 'tokenizers'} & {*sys.modules} or '')"
        command = [sys.executable, "-c", code, "check", f"--deep-model={tiny}", f"--lang={language}", "a.txt"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[-1]

    files({"a.txt": TEXT})
    opening.open_scorer(str(tiny))
    assert imported() and not imported()


@pytest.mark.slow
def test_the_same_weights_with_another_tokenizer_have_their_own_scores(tiny):
    request = BONE._replace(after=" in My bank.")
    with scores_kept():
        before = opening.scorer_for(str(tiny)).score([request])
        assert before == opening.open_scorer(str(tiny)).score([request])
        tokenizer = json.loads((tiny / "tokenizer.json").read_text())
        tokenizer["normalizer"]["lowercase"] = False
        (tiny / "tokenizer.json").write_text(json.dumps(tokenizer))
        after = opening.scorer_for(str(tiny)).score([request])
        assert before != after == opening.open_scorer(str(tiny)).score([request])
