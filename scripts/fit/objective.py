"""The judge's training objective: regularised negative log-likelihood of the right choice of edits.

Overlapping candidates form a site. A choice is a set of a site's candidates that do not overlap one another, and may
be empty. With w the weights and f a candidate's features,

    P(choice) = exp(Σ w · f over its candidates) / Σ of the same over the site's choices

One choice at each site is right, or any of several if the gold does not say which.
A Gaussian prior (an L2 penalty) keeps the weights near their prior means, and alone
decides a weight whose feature is rare in the sets.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from scripts.fit.datasets import SetOptions

SEEDED = "seeded:"
MAX_CHOICES = 600  # a site with more is left out


class LabelledEdit(NamedTuple):
    """A candidate edit with its label."""

    first: int  # its span: in tokens of a row, or in characters of a document
    last: int
    gain: int  # word errors it removes, or 0 unless it is wholly right
    group: int  # the index of its weights in the judge's GROUPS
    features: Any  # a sequence of numbers
    weight: float = 1.0  # below 1 at an error that was seeded more often than it occurs


Examples = list[tuple[list[LabelledEdit], SetOptions]]  # the candidates of each text, and how its set is used


@dataclass
class Objective:
    """The labelled sites of all sets, in flat lists."""

    features: Sequence[str]
    candidates: list[LabelledEdit] = field(default_factory=list)
    choices: list[tuple[int, ...]] = field(default_factory=list)
    site_starts: list[int] = field(default_factory=list)
    is_right: list[bool] = field(default_factory=list)  # of each choice
    site_options: list[SetOptions] = field(default_factory=list)
    sites: list[int] = field(default_factory=list)  # of each candidate

    @classmethod
    def of(cls, features: Sequence[str], examples: Examples) -> "Objective":
        objective = cls(features)
        for candidates, set_options in examples:
            objective.add(candidates, set_options)
        return objective

    def narrowed(self, is_kept: Any, values: Mapping[str, Any]) -> "Objective":
        """The objective for some of the candidates, with other `values` for some features."""
        narrowed, columns = Objective(self.features), [self.features.index(name) for name in values]
        for site, members in groupby(np.flatnonzero(is_kept).tolist(), self.sites.__getitem__):
            candidates = []
            for at in members:
                features = np.array(self.candidates[at].features)
                features[columns] = [column[at] for column in values.values()]
                candidates.append(self.candidates[at]._replace(features=features, weight=1))
            narrowed.add(candidates, self.site_options[site])
        return narrowed

    def add(self, candidates: Sequence[LabelledEdit], set_options: SetOptions) -> None:
        reach = 0
        site: list[LabelledEdit] = []
        for candidate in sorted(candidates, key=lambda candidate: candidate[:2]):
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
        best, weight = max(gains), min(candidate.weight for candidate in site)
        self.is_right += [gain == best for gain in gains]
        self.sites += [len(self.site_starts)] * len(site)
        self.site_starts.append(len(self.choices))
        self.site_options.append(
            set_options if weight == 1 else set_options._replace(weight=set_options.weight * weight)
        )
        self.choices += [tuple(index + len(self.candidates) for index in choice) for choice in choices]
        self.candidates += site

    @cached_property
    def groups(self) -> Any:
        return np.array([candidate.group for candidate in self.candidates])

    @cached_property
    def options(self) -> Any:
        """A `SetOptions` of arrays, with an item for each site."""
        return SetOptions(*np.array(self.site_options, float).T)

    @cached_property
    def values(self) -> Mapping[str, Any]:
        """Each feature's value for every candidate. With the prefix SEEDED, it is 0 in a text without seeded errors."""
        rows = np.array([candidate.features[: len(self.features)] for candidate in self.candidates], np.float32)
        values = dict(zip(self.features, np.ascontiguousarray(rows.T), strict=True))
        is_seeded = self.options.seeding[self.sites] > 0
        return values | {SEEDED + name: column * is_seeded for name, column in values.items()}

    @cached_property
    def spans(self) -> tuple[Any, Any]:
        """The start and size of each run of candidates for the same tokens."""
        spans = [(site, c.first, c.last) for site, c in zip(self.sites, self.candidates, strict=True)]
        starts = np.array([at for at, span in enumerate(spans) if not at or span != spans[at - 1]])
        return starts, np.diff(starts, append=len(spans))

    def best_of_span(self, odds: Any) -> Any:
        starts, sizes = self.spans
        return np.repeat(np.maximum.reduceat(odds, starts), sizes)

    @cached_property
    def _arrays(self) -> tuple[Any, ...]:
        members = [index for choice in self.choices for index in choice]
        ends = np.cumsum([0, *map(len, self.choices)])
        choosing = sparse.csr_array((np.ones(len(members)), members, ends), (len(self.choices), len(self.candidates)))
        return choosing, np.array(self.site_starts), np.array(self.is_right), self.options.weight, self.options.unmarked

    def _probabilities(self, candidate_odds: Any) -> Any:
        choosing, starts, *_ = self._arrays
        sizes = np.diff(starts, append=len(self.choices))
        odds = choosing @ candidate_odds
        probabilities = np.exp(odds - np.repeat(np.maximum.reduceat(odds, starts), sizes))
        return probabilities / np.repeat(np.add.reduceat(probabilities, starts), sizes)

    def negative_log_likelihood(self, candidate_odds: Any) -> tuple[float, Any]:
        """The value, allowing for errors that the gold leaves unmarked, and its gradient in the candidates' odds."""
        choosing, starts, right, weights, unmarked = self._arrays
        probabilities = self._probabilities(candidate_odds)
        chance, sizes = np.add.reduceat(probabilities * right, starts), np.diff(starts, append=len(self.choices))
        likelihood = (1 - unmarked) * chance + unmarked * right[starts] + 1e-12
        scales = np.repeat(weights * (1 - unmarked) / likelihood, sizes)
        slopes = scales * probabilities * (np.repeat(chance, sizes) - right)
        return -weights @ np.log(likelihood), slopes @ choosing

    def information(self, candidate_odds: Any, candidates: Any, design: Any) -> Any:
        """The Fisher information of the weights of a design matrix, which has a row for each of these candidates."""
        choosing, starts, _, weights, unmarked = self._arrays
        probabilities, choosing = self._probabilities(candidate_odds), choosing[:, candidates].astype(np.float32)
        sites = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(self.choices)))
        kept = np.flatnonzero((np.diff(choosing.indptr) > 0) & (probabilities > 1e-4))  # the rest add next to nothing
        probabilities, sites, features = probabilities[kept], sites[kept], (choosing[kept] @ design).astype(float)
        weighted = features * np.sqrt(probabilities * (weights * (1 - unmarked))[sites])[:, None]
        means = sparse.csr_array((np.sqrt(probabilities), (sites, np.arange(len(kept)))), (len(starts), len(kept)))
        means = means[np.unique(sites)] @ weighted
        return weighted.T @ weighted - means.T @ means

    def candidate_probabilities(self, candidate_odds: Any) -> Any:
        return self._probabilities(candidate_odds) @ self._arrays[0]
