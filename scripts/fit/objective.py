"""The judge's training objective: regularised negative log-likelihood of the right choice of edits.

Overlapping candidates form a site. A choice is a set of a site's candidates that do not overlap one another, and may
be empty. With w the weights and f a candidate's features,

    P(choice) = exp(Σ w · f over its candidates) / Σ of the same over the site's choices

One choice at each site is right. A Gaussian prior (an L2 penalty) keeps the weights near their prior means, and alone
decides a weight whose feature is rare in the sets.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from scripts.fit.datasets import SetOptions
from scripts.fit.weights import GROUPS, Weights

L2_PENALTY = 1.0
MAX_CHOICES = 600  # a site with more is left out


class LabelledEdit(NamedTuple):
    """A candidate edit with its label."""

    first: int  # its span: in tokens of a row, or in characters of a document
    last: int
    gain: int  # word errors it removes, or 0 unless it is wholly right
    real_word: bool
    features: list[float]


@dataclass
class Objective:
    """The labelled sites of all sets, in flat lists."""

    features: Sequence[str]
    candidates: list[LabelledEdit] = field(default_factory=list)
    choices: list[tuple[int, ...]] = field(default_factory=list)
    site_starts: list[int] = field(default_factory=list)
    right_choices: list[int] = field(default_factory=list)
    site_weights: list[float] = field(default_factory=list)
    site_unmarked: list[float] = field(default_factory=list)
    sites: list[int] = field(default_factory=list)  # of each candidate

    def add(self, candidates: Sequence[LabelledEdit], set_options: SetOptions) -> None:
        reach = 0
        site: list[LabelledEdit] = []
        for candidate in sorted(candidates):
            if site and candidate.first >= reach:
                self._add_site(site, set_options)
                site = []
            site.append(candidate)
            reach = max(reach, candidate.last)
        if site:
            self._add_site(site, set_options)

    def _add_site(self, site: list[LabelledEdit], set_options: SetOptions) -> None:
        choices: list[tuple[int, ...]] = [()]
        for index, candidate in enumerate(site):
            choices += [
                (*choice, index) for choice in choices if not choice or site[choice[-1]].last <= candidate.first
            ]
            if len(choices) > MAX_CHOICES:
                return
        gains = [sum(site[index].gain or -99 for index in choice) - len(choice) / 100 for choice in choices]
        self.site_starts.append(len(self.choices))
        self.right_choices.append(len(self.choices) + gains.index(max(gains)))
        self.site_weights.append(set_options.weight)
        self.site_unmarked.append(set_options.unmarked)
        self.sites += [len(self.site_starts)] * len(site)
        self.choices += [tuple(index + len(self.candidates) for index in choice) for choice in choices]
        self.candidates += site

    def design(self, names: Sequence[tuple[str, str]]) -> Any:
        """The design matrix: a row for each candidate, and a column for each (group, feature)."""
        features = np.array([[*candidate.features[: len(self.features)], 0.0] for candidate in self.candidates])
        is_real = np.array([[candidate.real_word] for candidate in self.candidates])
        in_group = is_real == np.array([group == "real_word" for group, _ in names])
        return features[:, [[*self.features, "behind"].index(name) for _, name in names]] * in_group

    def fit(self, prior: Mapping[str, Mapping[str, float]], pinned: Sequence[str]) -> Weights:
        """Minimise the objective by L-BFGS. Only the features in `prior` get a weight, and the `pinned` keep theirs."""
        names = [(group, name) for group in GROUPS for name in prior[group]]
        initial = np.array([prior[group][name] for group, name in names])
        is_free = np.array([name not in pinned for _, name in names])
        is_behind = np.array([name == "behind" for _, name in names])
        in_group = np.array([[c.real_word == (group == "real_word") for group, _ in names] for c in self.candidates])
        design = self.design(names)
        spans = [(site, c.first, c.last) for site, c in zip(self.sites, self.candidates, strict=True)]
        span_starts = np.array([at for at, span in enumerate(spans) if not at or span != spans[at - 1]])
        span_sizes = np.diff(span_starts, append=len(spans))

        def loss(values: Any) -> tuple[float, Any]:
            # `behind` is no stored feature: it is how far a candidate's odds trail the best of the same span.
            odds, behind = design @ values, in_group[:, is_behind] @ values[is_behind]
            trailing = odds - np.repeat(np.maximum.reduceat(odds, span_starts), span_sizes)
            value, slopes = self.negative_log_likelihood(odds + behind * trailing)
            to_leader = np.repeat(np.add.reduceat(slopes * behind, span_starts), span_sizes) * (trailing == 0)
            gradient = (slopes * (1 + behind) - to_leader) @ design
            gradient[is_behind] = (slopes * trailing) @ in_group[:, is_behind]
            deviation = values - initial
            return value + L2_PENALTY * deviation @ deviation, (gradient + 2 * L2_PENALTY * deviation) * is_free

        values = optimize.minimize(loss, initial, jac=True, method="L-BFGS-B", options={"maxiter": 400, "maxcor": 40}).x
        fitted: Weights = {group: {} for group in GROUPS}
        for (group, name), value in zip(names, values, strict=True):
            fitted[group][name] = round(float(value), 2)
        return fitted

    @cached_property
    def _arrays(self) -> tuple[Any, ...]:
        members = [index for choice in self.choices for index in choice]
        ends = np.cumsum([0, *map(len, self.choices)])
        choosing = sparse.csr_array((np.ones(len(members)), members, ends), (len(self.choices), len(self.candidates)))
        return choosing, *map(np.array, (self.site_starts, self.right_choices, self.site_weights, self.site_unmarked))

    def negative_log_likelihood(self, candidate_odds: Any) -> tuple[float, Any]:
        """The value, allowing for errors that the gold leaves unmarked, and its gradient in the candidates' odds."""
        choosing, starts, right, weights, unmarked = self._arrays
        sizes = np.diff(starts, append=len(self.choices))
        odds = choosing @ candidate_odds
        probabilities = np.exp(odds - np.repeat(np.maximum.reduceat(odds, starts), sizes))
        probabilities /= np.repeat(np.add.reduceat(probabilities, starts), sizes)
        marked = (1 - unmarked) * probabilities[right]
        likelihood = marked + unmarked * (right == starts) + 1e-12
        posterior = weights * marked / likelihood
        slopes = probabilities * np.repeat(posterior, sizes)
        slopes[right] -= posterior
        return -weights @ np.log(likelihood), slopes @ choosing
