"""Adjust the fitted English weights for typed text as little as possible, so that each set reaches a target figure.

Maximum likelihood weighs every error alike, but the targets ask for few edits in one kind of text and many in another.
This minimises, by coordinate descent,

    negative log-likelihood + L2 distance from the fitted weights + a penalty for each edit short of a target

It uses every row of the targets' sets, so their figures are no longer held-out results. Run it after
scripts.fit.judge, or with --deep after scripts.fit.second_pass.
"""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from scripts.fit import second_pass
from scripts.fit.datasets import SetOptions, parse_in_data_folder, read_rows, read_sets
from scripts.fit.judge import gather
from scripts.fit.objective import Objective
from scripts.fit.weights import GROUPS, PINNED, save_weights
from spellchan import Corrector
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.evaluation.metrics import Scores
from spellchan.model.model import open_model
from spellchan.rescoring.scorers.caching import scores_kept

STEPS = (0.3, -0.3, 0.1, -0.1, 0.03, -0.03)
ROUNDS = 3
SOFTNESS = 0.015  # of the threshold, so that a near miss counts for something
L2_PENALTY = 6  # on the distance from the fitted weights
SHORTFALL_PENALTY = 25  # for each edit short of a goal
MARGIN = 0.4  # edits by which to exceed a goal


class Surrogate:
    """A smooth approximation of the edits made with given weights: each site's candidates compete in a softmax."""

    def __init__(self, objective: Objective, names: list[tuple[str, str]], engine: Engine) -> None:
        self.objective, self.design = objective, objective.design(names)
        self.sites, self.is_right = np.array(objective.sites) - 1, np.array([c.gain > 0 for c in objective.candidates])
        self.starts = np.flatnonzero(np.diff(self.sites, prepend=-1))
        self.least = engine.min_confidence
        self.least_error = self.least * engine.config.settings["judge"].get("error_lead", 1)

    def counts(self, weights: Any) -> Any:
        """The expected number of right edits, and of all edits."""
        odds = np.minimum(self.design @ weights, 30)
        total = np.add.reduceat(np.exp(odds), self.starts)
        best = np.maximum.reduceat(odds, self.starts)
        lead = np.minimum(np.exp(best) / (1 + total) - self.least, total / (1 + total) - self.least_error)
        made = expit(lead / SOFTNESS)
        right = np.maximum.reduceat(np.where(self.is_right, odds, -99), self.starts)
        wrong = np.maximum.reduceat(np.where(self.is_right, -99, odds), self.starts)
        return np.array([made @ expit((right - wrong) / (4 * SOFTNESS)), made.sum()])


class Goal(NamedTuple):
    figure: str
    target: float
    importance: float
    errors: int
    surrogate: Surrogate
    offset: Any  # the corrector's true counts minus the approximation's

    def shortfall(self, weights: Any) -> float:
        """In edits, times the goal's importance."""
        right, made = self.surrogate.counts(weights) + self.offset
        short = {
            "f1": self.target / 200 * (self.errors + made) - right,
            "fixed": self.target / 100 * self.errors - right,
            "mistakes": self.errors + made - 2 * right - self.target,
        }
        return self.importance * float(max(short[self.figure] + MARGIN, 0))


def objective_of(engine: Engine, sets: Mapping[Path, SetOptions]) -> Objective:
    return second_pass.gather(engine, sets) if engine.second_pass else gather(engine.model, Options(), sets)


def read_goal(given: str, engine: Engine, names: list[tuple[str, str]], weights: Any) -> Goal:
    name, figure, target, importance, *_ = [*given.split(","), "1"]
    corrector, scores = Corrector("", engine, engine.options), Scores(lambda word: True)
    for noisy, gold in read_rows(Path(name)):
        scores.add(noisy, gold, corrector.correct(noisy))
    figures = scores.figures()
    surrogate = Surrogate(objective_of(engine, {Path(name): SetOptions(step=1)}), names, engine)
    real = np.array([figures["correction"]["recall"] / 100 * figures["errors"], figures["edits"]])
    return Goal(
        figure, float(target), float(importance), figures["errors"], surrogate, real - surrogate.counts(weights)
    )


def fit_to_goals(
    objective: Objective, goals: list[Goal], names: list[tuple[str, str]], weights: Any, pinned: Sequence[str]
) -> Any:
    design, fitted = objective.design(names), weights

    def cost(weights: Any) -> float:
        penalty = L2_PENALTY * (weights - fitted) @ (weights - fitted)
        return float(
            objective.negative_log_likelihood(design @ weights)[0]
            + penalty
            + SHORTFALL_PENALTY * sum(g.shortfall(weights) for g in goals)
        )

    # Each step is offset in the bias, or the weight of a feature that is never near zero could hardly move.
    made = expit(design @ weights) * expit(-design @ weights)
    moves = np.eye(len(names))
    for at, (group, name) in enumerate(names):
        bias = names.index((group, "bias"))
        moves[at, bias] -= (name != "bias") * round((made @ design[:, at]) / (made @ design[:, bias]))
    least = cost(weights)
    for _ in range(ROUNDS):
        for move in (move for move, (_, name) in zip(moves, names, strict=True) if name not in pinned):
            for step in STEPS:
                if (found := cost(weights + step * move)) < least:
                    weights, least = weights + step * move, found
                    break
    return weights


@scores_kept()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("sets", nargs="+", help="those that the weights were fitted on")
    parser.add_argument("--goals", nargs="+", required=True, metavar="SET,f1|fixed|mistakes,TARGET[,IMPORTANCE]")
    parser.add_argument("--deep", action="store_true", help="the second pass's weights")
    options = parse_in_data_folder(parser)
    engine = Engine(open_model("en"), Options(deep=options.deep))
    section = ("deep", "keyboard", "weights") if options.deep else ("channels", "keyboard", "judge")
    judge = engine.model.settings[section[0]][section[1]][section[2]]
    names = [(group, name) for group in GROUPS for name in judge[group] if name != "behind"]
    weights = np.array([judge[group][name] for group, name in names])
    goals = [read_goal(given, engine, names, weights) for given in options.goals]
    pinned = second_pass.PINNED if options.deep else PINNED
    weights = fit_to_goals(objective_of(engine, read_sets(options.sets)), goals, names, weights, pinned)
    fitted = {group: dict(judge[group]) for group in GROUPS}
    for (group, name), weight in zip(names, weights, strict=True):
        fitted[group][name] = round(float(weight), 2)
    save_weights(engine.model.folder, section, fitted)


if __name__ == "__main__":
    main()
