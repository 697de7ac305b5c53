"""Run the command with a scorer that loads and scores only when the test at the address in `sys.argv[1]` lets it."""

import sys
from multiprocessing.connection import Client

from spellchan.cli import launch
from spellchan.model.model import open_model
from spellchan.rescoring.scorers import opening
from spellchan.rescoring.scorers.scorer import Score

LIKED = ("bone", "from", "letter", "receive")


class GatedScorer:
    """Passes for the fitted English model."""

    kind = "masked"

    def __init__(self, address):
        self.fingerprint, self.gate = open_model("en").settings["deep"]["fitted_to"], Client(address)

    def wait(self, step):
        self.gate.send(step)
        if error := self.gate.recv():
            raise error
        return self

    def score(self, requests, on_progress):
        self.wait([request.written for request in requests])
        return [[self.score_one(request, text) for text in request.candidates] for request in requests]

    def score_one(self, request, candidate):
        new, old = (-0.05 if text in LIKED else -9.0 for text in (candidate, request.written))
        return Score(new, old if request.scores_written else None, 1, 1, -0.05)


if __name__ == "__main__":
    scorer = GatedScorer(sys.argv.pop(1))
    opening.scorer_for = lambda name: scorer.wait("load")
    launch()
