"""Find the weights that minimise an objective, and the features that it can do without."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from scipy import linalg, optimize

from scripts.fit.objective import SEEDED, Objective
from scripts.fit.weights import Weights
from spellchan.decoding.judge import GROUPS

BEHIND = "behind"  # no stored feature: it is how far a candidate's odds trail the best of the same span
SEEDED_PENALTY = 1.0  # on how far a weight may differ where errors are seeded
MIN_FEATURE_GAIN = 1.0  # in nats of likelihood, as by Akaike's criterion

_GOOD_ODDS = 4  # as in decoding/judge.pyx
_ROUNDS = (12, 25, 60)  # iterations of L-BFGS; before each round it is preconditioned anew


class Estimator:
    """`prior` has the prior mean of each weight to fit, and the `pinned` keep theirs. `penalty` is the L2 penalty."""

    def __init__(
        self,
        objective: Objective,
        prior: Mapping[str, Mapping[str, float]],
        pinned: Collection[str] = (),
        penalty: float = 1.0,
    ) -> None:
        self._objective, self._groups = objective, list(prior)
        self._names = [(group, name) for group in prior for name in prior[group]]
        self._means = np.array([prior[group][name] for group, name in self._names], float)
        self._penalties = np.array([SEEDED_PENALTY if SEEDED in name else penalty for _, name in self._names])
        self._values, self._is_dropped = self._means.copy(), np.zeros(len(self._names), bool)
        self._is_pinned = np.array([name in pinned for _, name in self._names])
        self._rows, self._columns, self._blocks, self._behind = [], [], [], []
        for group in prior:
            rows = np.flatnonzero(objective.groups == GROUPS.index(group))
            names = [name for name in prior[group] if name != BEHIND]
            self._rows.append(rows)
            self._columns.append([self._names.index((group, name)) for name in names])
            self._blocks.append(np.stack([objective.values[name][rows] for name in names], axis=1))
            if BEHIND in prior[group]:
                self._behind.append((self._names.index((group, BEHIND)), rows))

    def fit(self) -> Weights:
        for iterations in _ROUNDS:
            self._descend(iterations)
        return self._weights()

    def fit_sparsely(self) -> Weights:
        """Ablate one feature at a time, the least useful first, while the likelihood falls by under MIN_FEATURE_GAIN.

        The fall, with the other weights refitted, is estimated from the curvature, as in a Wald test.
        """
        self.fit()
        covariance = linalg.inv(self._curvature())
        while True:
            falls = self._values**2 / (2 * np.maximum(np.diag(covariance), 1e-12))
            falls[self._is_dropped | self._is_pinned] = np.inf
            if falls[least := int(falls.argmin())] >= MIN_FEATURE_GAIN:
                return self.fit()
            column = covariance[:, least] / covariance[least, least]
            self._values -= self._values[least] * column
            covariance -= np.outer(column, covariance[least])
            self._is_dropped[least] = True
            self._values[self._is_dropped] = 0

    def odds(self) -> Any:
        """Each candidate's log odds, before the runners-up are penalised."""
        return self._linear(self._values)

    def final_odds(self) -> Any:
        odds = self.odds()
        return odds + self._runner_up_factors(self._values) * (odds - self._objective.best_of_span(odds))

    def certainty(self) -> float:
        """The likeliest exponent for odds beyond good ones, judged by the edits that have such odds."""
        objective = self._objective
        probabilities = objective.candidate_probabilities(self.final_odds())
        sure = np.flatnonzero(probabilities > _GOOD_ODDS / (1 + _GOOD_ODDS))
        sites, excess = np.array(objective.sites)[sure], probabilities[sure] / (1 - probabilities[sure] + 1e-12)
        is_right = np.array([objective.candidates[at].gain > 0 for at in sure])
        is_unedited = np.array(objective.is_right)[objective.site_starts][sites]
        unmarked, weights = objective.options.unmarked[sites], objective.options.weight[sites]

        def loss(exponent: float) -> float:
            wrong = 1 / (1 + _GOOD_ODDS * (excess / _GOOD_ODDS) ** exponent)
            otherwise = np.where(is_unedited, wrong + unmarked * (1 - wrong), wrong)
            return float(-weights @ np.log(np.where(is_right, 1 - wrong, otherwise) + 1e-12))

        return round(float(optimize.minimize_scalar(loss, bounds=(0.1, 1), method="bounded").x), 2)

    def _weights(self) -> Weights:
        fitted: Weights = {group: {} for group in self._groups}
        for (group, name), value, is_dropped in zip(self._names, self._values, self._is_dropped, strict=True):
            if not is_dropped:
                fitted[group][name] = round(float(value), 2)
        return fitted

    def _linear(self, values: Any) -> Any:
        odds = np.zeros(len(self._objective.candidates))
        for rows, columns, block in zip(self._rows, self._columns, self._blocks, strict=True):
            odds[rows] = block @ values[columns].astype(np.float32)
        return odds

    def _runner_up_factors(self, values: Any) -> Any:
        factors = np.zeros(len(self._objective.candidates))
        for column, rows in self._behind:
            factors[rows] = values[column]
        return factors

    def _loss(self, values: Any) -> tuple[float, Any]:
        odds, behind, (starts, sizes) = self._linear(values), self._runner_up_factors(values), self._objective.spans
        trailing = odds - self._objective.best_of_span(odds)
        value, slopes = self._objective.negative_log_likelihood(odds + behind * trailing)
        to_leader = np.repeat(np.add.reduceat(slopes * behind, starts), sizes) * (trailing == 0)
        linear_slopes, deviation = (slopes * (1 + behind) - to_leader).astype(np.float32), values - self._means
        gradient = 2 * self._penalties * deviation
        for rows, columns, block in zip(self._rows, self._columns, self._blocks, strict=True):
            gradient[columns] += linear_slopes[rows] @ block
        for column, rows in self._behind:
            gradient[column] += slopes[rows] @ trailing[rows]
        return value + self._penalties * deviation @ deviation, gradient

    def _curvature(self) -> Any:
        """Of each group's weights alone: edits of two groups seldom compete."""
        odds, final_odds, curvature = self.odds(), self.final_odds(), 2 * np.diag(self._penalties)
        trailing = (odds - self._objective.best_of_span(odds)).astype(np.float32)
        for group, rows, columns, block in zip(self._groups, self._rows, self._columns, self._blocks, strict=True):
            if (group, BEHIND) in self._names:
                columns, block = [*columns, self._names.index((group, BEHIND))], np.c_[block, trailing[rows]]
            curvature[np.ix_(columns, columns)] += self._objective.information(final_odds, rows, block)
        return curvature

    def _descend(self, iterations: int) -> None:
        free = np.flatnonzero(~(self._is_pinned | self._is_dropped))
        curvatures, axes = linalg.eigh(self._curvature()[np.ix_(free, free)])
        basis = np.zeros((len(self._names), len(free)))
        basis[free] = axes / np.sqrt(np.maximum(curvatures, self._penalties.min()))

        def loss(step: Any) -> tuple[float, Any]:
            value, gradient = self._loss(self._values + basis @ step)
            return value, gradient @ basis

        options = {"maxiter": iterations, "maxcor": 30, "ftol": 1e-6}
        self._values += (
            basis @ optimize.minimize(loss, np.zeros(len(free)), jac=True, method="L-BFGS-B", options=options).x
        )
