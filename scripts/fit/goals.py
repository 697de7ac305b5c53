"""Move the fitted weights of the typed channel as little as it takes for each set to reach its goal.

Maximum likelihood weighs every error alike, while the goals ask for few edits in one kind of text and many in another.
This searches one weight at a time, and pays for each step in likelihood. It looks at every row of the goals' sets, so
their figures are no held-out test afterwards. Run it after tune.py, in the folder of sets; or with --deep after
tune_deep.py.
"""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from scripts.fit import second_pass
from scripts.fit.judge import (
    GROUPS,
    PINNED,
    Problem,
    Trust,
    gather,
    parse_in_data_folder,
    read_rows,
    read_sets,
    save_settings,
)
from scripts.fit.score_cache import cached
from spellchan import Corrector
from spellchan.correction.engine import Engine
from spellchan.correction.options import Options
from spellchan.evaluation.metrics import Scores
from spellchan.model.model import open_model

STEPS = (0.3, -0.3, 0.1, -0.1, 0.03, -0.03)
ROUNDS = 3
SOFTNESS = 0.015  # of the threshold, so that a near miss counts for something
PULL = 6  # towards the fitted weights
PRICE = 25  # of one edit short of a goal, in log likelihood
SPARE = 0.4  # edits to aim beyond it


class Outcome:
    """What a corrector would do with some weights, near enough: each site's edits compete as a softmax."""

    def __init__(self, problem: Problem, names: list[tuple[str, str]], engine: Engine) -> None:
        self.problem, self.design = problem, problem.design(names)
        self.sites, self.is_right = np.array(problem.sites) - 1, np.array([c.gain > 0 for c in problem.candidates])
        self.starts = np.flatnonzero(np.diff(self.sites, prepend=-1))
        self.least = engine.min_confidence
        self.least_error = self.least * engine.config.settings["judge"].get("error_lead", 1)

    def counts(self, weights: Any) -> Any:
        """The edits that are right, and all of them."""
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
    price: float
    errors: int
    outcome: Outcome
    offset: Any  # what the corrector really does, less what the outcome says

    def shortfall(self, weights: Any) -> float:
        """In edits, times the goal's price."""
        right, made = self.outcome.counts(weights) + self.offset
        short = {
            "f1": self.target / 200 * (self.errors + made) - right,
            "fixed": self.target / 100 * self.errors - right,
            "mistakes": self.errors + made - 2 * right - self.target,
        }
        return self.price * float(max(short[self.figure] + SPARE, 0))


def problem_of(engine: Engine, sets: Mapping[Path, Trust]) -> Problem:
    return second_pass.gather(engine, sets) if engine.second_pass else gather(engine.model, Options(), sets)


def read_goal(given: str, engine: Engine, names: list[tuple[str, str]], weights: Any) -> Goal:
    name, figure, target, price, *_ = [*given.split(","), "1"]
    corrector, scores = Corrector("", engine, engine.options), Scores(lambda word: True)
    for noisy, gold in read_rows(Path(name)):
        scores.add(noisy, gold, corrector.correct(noisy))
    figures = scores.figures()
    outcome = Outcome(problem_of(engine, {Path(name): Trust(step=1)}), names, engine)
    real = np.array([figures["correction"]["recall"] / 100 * figures["errors"], figures["edits"]])
    return Goal(figure, float(target), float(price), figures["errors"], outcome, real - outcome.counts(weights))


def nudged(
    problem: Problem, goals: list[Goal], names: list[tuple[str, str]], weights: Any, pinned: Sequence[str]
) -> Any:
    design, fitted = problem.design(names), weights

    def cost(weights: Any) -> float:
        strain = PULL * (weights - fitted) @ (weights - fitted)
        return float(problem.surprise(design @ weights)[0] + strain + PRICE * sum(g.shortfall(weights) for g in goals))

    # The bias goes along with each step, or a feature that is never near zero could hardly move.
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, fromfile_prefix_chars="@")
    parser.add_argument("sets", nargs="+", help="those that tune.py was given")
    parser.add_argument("--goals", nargs="+", required=True, metavar="SET,f1|fixed|mistakes,TARGET[,PRICE]")
    parser.add_argument("--deep", action="store_true", help="the second pass's weights")
    options = parse_in_data_folder(parser)
    engine = Engine(open_model("en"), Options(deep=options.deep))
    section = ("deep", "keyboard", "weights") if options.deep else ("channels", "keyboard", "judge")
    judge = engine.model.settings[section[0]][section[1]][section[2]]
    if engine.second_pass:
        cached(engine.second_pass.scorer)
    names = [(group, name) for group in GROUPS for name in judge[group] if name != "behind"]
    weights = np.array([judge[group][name] for group, name in names])
    goals = [read_goal(given, engine, names, weights) for given in options.goals]
    pinned = second_pass.PINNED if options.deep else PINNED
    weights = nudged(problem_of(engine, read_sets(options.sets)), goals, names, weights, pinned)
    fitted = {group: dict(judge[group]) for group in GROUPS}
    for (group, name), weight in zip(names, weights, strict=True):
        fitted[group][name] = round(float(weight), 2)
    save_settings(engine.model, section, fitted)


if __name__ == "__main__":
    main()
