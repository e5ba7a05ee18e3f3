"""Surrogates of many outputs, such as the times of a curve, for the price of a few.

One output, the leader, gets a fit of its own. The others try the terms and low-rank parts of the
leaders so far, by least squares. The one that is served worst becomes the next leader.
An output that is served already moves to a later fit if that is better.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gsa_explore.support.arrays import Array, blocks
from gsa_explore.surrogates import tuning
from gsa_explore.surrogates.candidate_terms import term_ridge
from gsa_explore.surrogates.expansion import Expansion, columns
from gsa_explore.surrogates.model_selection import enough_for, fit_expansion, ridges_of
from gsa_explore.surrogates.polynomials import Basis


class Family(NamedTuple):
    outputs: Array  # their positions
    fit: Expansion  # with a row of coefficients for each

    def where(self, is_kept: Array) -> "Family":
        return Family(self.outputs[is_kept], self.fit.of_outputs(is_kept))


class _Borrowed:
    """The best fit so far of each output that does without one of its own."""

    def __init__(self, outputs: int):
        self.families: list[Family] = []
        self._errors = np.full(outputs, np.nan)  # NaN until admitted, and no error is below that

    @property
    def outputs(self) -> Array:
        return np.flatnonzero(~np.isnan(self._errors))

    def admit(self, outputs: Array) -> None:
        self._errors[outputs] = np.inf

    def offer(self, new: Family, residuals: Array) -> None:
        # Generalised cross-validation: more terms always do better on the runs they were fitted to.
        errors = np.mean(residuals**2, axis=1) / (1 - len(new.fit.terms) / residuals.shape[1]) ** 2
        is_better = errors < self._errors[new.outputs]
        movers = new.where(is_better)
        self._errors[movers.outputs] = errors[is_better]
        stayers = [old.where(~np.isin(old.outputs, movers.outputs)) for old in self.families]
        self.families = [family for family in [*stayers, movers] if len(family.outputs)]


def fit_outputs(
    bases: list[Basis],
    psi: Array,
    y: Array,
    held_out: int,
    most_terms: int,
    design_effect: float | None,
    may_share: bool,
) -> Iterator[Family]:
    """As `fit_expansion`, for each output of `y`, `(outputs, runs)`, that is finite."""
    finite, ridges = np.flatnonzero(np.isfinite(y).all(axis=1)), ridges_of(bases, psi.shape[1])
    is_shared = may_share and len(finite) >= tuning.FEWEST_TO_SHARE
    runs_allow = y.shape[1] // tuning.RUNS_PER_TERM
    most_terms = min(most_terms, runs_allow)
    most_pooled = min(int(tuning.POOL_ROOM * most_terms), runs_allow)
    for some in blocks(len(finite), tuning.MOST_IN_FAMILY):
        waiting, patience = finite[some], tuning.MOST_LEADERS * is_shared
        leaders: dict[int, Expansion] = {}
        borrowed = _Borrowed(len(y))
        while len(waiting):
            leader, waiting = waiting[:1], waiting[1:]
            own = fit_expansion(bases, psi, y[leader[0]], held_out, most_terms, design_effect)
            yield Family(leader, own.of_outputs(np.newaxis))
            if not patience or not len(waiting):
                continue
            if np.mean((y[leader] - own(psi)) ** 2) > tuning.POOR_LEADER:
                continue
            leaders[leader[0]] = own
            while len(leaders) > tuning.MOST_LEADERS or len(_pooled(leaders).terms) > most_pooled:
                del leaders[next(iter(leaders))]
            tried = np.array([*waiting, *leaders, *borrowed.outputs])
            pool = _with_main_effects(_pooled(leaders), len(bases), most_pooled)
            fit, residuals = _refitted(pool, psi, y[tried], ridges, design_effect)
            of_waiting, of_leaders, _ = np.split(residuals, np.cumsum([len(waiting), len(leaders)]))
            is_served = _is_served(of_waiting, of_leaders, enough_for(design_effect))
            borrowed.admit(waiting[is_served])
            borrowed.offer(Family(tried, fit), residuals)
            patience = tuning.MOST_LEADERS if is_served.any() else patience - 1
            worst_first = np.argsort(-(of_waiting[~is_served] ** 2).sum(axis=1), kind="stable")
            waiting = waiting[~is_served][worst_first]
        yield from borrowed.families


def _pooled(leaders: dict[int, Expansion]) -> Expansion:
    """All their terms and parts, with no coefficients yet."""
    fits = leaders.values()
    parts = [part for fit in fits for part in fit.low_ranks]
    terms = dict.fromkeys(term for fit in fits for term in fit.terms)
    return Expansion([*terms], np.empty(0), parts, np.empty(0))


def _with_main_effects(pool: Expansion, d: int, most_terms: int) -> Expansion:
    """A borrowed low-rank part fixes the balance between the inputs. These let an output tip it."""
    if not pool.low_ranks:
        return pool
    main_effects = [((i, k),) for k in range(tuning.POOL_DEGREES) for i in range(d)]
    return replace(pool, terms=[*dict.fromkeys([*pool.terms, *main_effects])][:most_terms])


def _refitted(
    fit: Expansion, psi: Array, y: Array, ridges: Array, design_effect: float | None
) -> tuple[Expansion, Array]:
    """A ridge regression for each output, whose ridge follows its error; and the residuals."""
    table = np.vstack([columns(psi, fit.terms), *(part(psi) for part in fit.low_ranks)])
    scales = np.ones(len(table))
    scales[: len(fit.terms)] = [term_ridge(ridges, term) ** -0.5 for term in fit.terms]
    scaled = table * scales[:, None]
    # In the basis of the eigenvectors, any ridge costs only a division.
    sizes, directions = np.linalg.eigh(scaled @ scaled.T)
    moments, error = y @ scaled.T @ directions, np.zeros((len(y), 1))
    for _ in range(2):
        ridge = error * max(design_effect or 1, 1) + 1e-12 * sizes[-1]
        coefficients = moments / (sizes + ridge) @ directions.T * scales
        residuals = y - coefficients @ table
        error = np.mean(residuals**2, axis=1, keepdims=True)
    own, weights = np.split(coefficients, [len(fit.terms)], axis=1)
    return replace(fit, coefficients=own, weights=weights), residuals


def _is_served(residuals: Array, of_leaders: Array, enough: float) -> Array:
    """Whether each output does as well as a leader that had the same residual, or next to none."""
    error, leaders_error = np.mean(residuals**2, axis=1)[:, None], np.mean(of_leaders**2, axis=1)
    covariance = residuals @ of_leaders.T / residuals.shape[1]
    is_alike = covariance**2 >= tuning.SHARED_RESIDUAL * error * leaders_error
    is_no_worse = error <= tuning.MOST_ERROR * leaders_error
    is_matched = is_no_worse & (is_alike | (leaders_error < enough))
    return np.asarray(is_matched.any(axis=1) | (error[:, 0] < tuning.GOOD_ENOUGH))
