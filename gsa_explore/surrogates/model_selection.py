"""Choosing a surrogate by its error on held-out runs: terms alone, or terms and a low-rank part."""

import functools

import numpy as np

from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import tuning
from gsa_explore.surrogates.candidate_terms import Candidates
from gsa_explore.surrogates.expansion import Expansion
from gsa_explore.surrogates.forward_selection import ForwardSelection
from gsa_explore.surrogates.polynomials import Basis
from gsa_explore.surrogates.projection_pursuit import fit_projection_pursuit
from gsa_explore.surrogates.rank_one import RankOne, fit_rank_one


def fit_expansion(
    bases: list[Basis],
    psi: Array,
    y: Array,
    held_out: int,
    most_terms: int,
    design_effect: float | None = None,
) -> Expansion:
    """Add the most promising terms in batches, while they help on the last `held_out` runs.

    `design_effect` is how many runs are worth one independent run. It is given for a control
    variate, whose surrogate may then have a low-rank part.
    """
    d, degrees, runs = psi.shape
    # Choosing terms is most of the work, and single precision is enough for it.
    rough = psi.astype(np.float32)
    candidates = Candidates(rough[..., : runs - held_out], ridges_of(bases, degrees))
    nothing = RankOne(np.zeros((d, degrees)), 0)
    chosen = ForwardSelection(rough, y, candidates, nothing, max(design_effect or 1, 1))
    if design_effect:
        chosen = _better([chosen, _with_low_rank(bases, psi, chosen)], most_terms)
    while not chosen.is_done and chosen.best.held_out_error >= enough_for(design_effect):
        chosen.grow(most_terms)
    return chosen.refitted(psi)


def enough_for(design_effect: float | None) -> float:
    return tuning.ENOUGH_TO_CORRECT if design_effect else tuning.GOOD_ENOUGH


def ridges_of(bases: list[Basis], degrees: int) -> Array:
    k = np.arange(1, degrees + 1)
    bounded, unbounded = k**tuning.RIDGE_POWER, tuning.RIDGE_BASE_IF_UNBOUNDED**k
    return np.array([bounded if basis.is_bounded else unbounded for basis in bases])


def _with_low_rank(bases: list[Basis], psi: Array, plain: ForwardSelection) -> ForwardSelection:
    """Start from a rank-one approximation; or from projection pursuit, if clearly better."""
    start_from = functools.partial(
        ForwardSelection, plain.psi, plain.y, plain.candidates, design_effect=plain.design_effect
    )
    psi, y = np.ascontiguousarray(psi[..., : plain.fitted]), plain.y[: plain.fitted]
    d, degrees, _ = psi.shape
    ridge = plain.candidates.ridges
    # A factor's coefficient enters every interaction of its input, so it is held in more tightly.
    tight = plain.design_effect * d * np.arange(1, degrees + 1) * ridge
    product = start_from(fit_rank_one(psi, y, tight))
    to_beat = product.best.error / tuning.PURSUIT_LEAD_FITTED
    if product.is_done or not (
        curve := fit_projection_pursuit(bases, psi, y, ridge, plain.design_effect, to_beat)
    ):
        return product
    pursuit = start_from(curve)
    lead = tuning.PURSUIT_LEAD_HELD_OUT
    return pursuit if lead * pursuit.best.held_out_error < product.best.held_out_error else product


def _better(selections: list[ForwardSelection], most_terms: int) -> ForwardSelection:
    """Grow them side by side while terms are cheap."""
    while growing := [each for each in selections if not each.is_done]:
        for each in growing:
            each.grow(most_terms)
        is_perfect = any(each.best.held_out_error < tuning.GOOD_ENOUGH for each in growing)
        if is_perfect or any(len(each.terms) > tuning.TERMS_TO_COMPARE for each in growing):
            break
    return min(selections, key=lambda each: each.best.held_out_error)
