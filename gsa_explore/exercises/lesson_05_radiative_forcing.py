"""The exercises of lesson 5."""

import functools
from typing import Any

import numpy as np
import scipy

from gsa_explore import models
from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, filled
from gsa_explore.models.sulfate_forcing import LOG_VARIANCES

choice(
    "05-fix",
    "total",
    "Only a small total shows that an input is harmless whatever the others do.",
    {"first": "A first-order index misses interactions. Remember x3 of the Ishigami function."},
)


@functools.cache
def _exact() -> Any:
    return models.radiative_forcing().exact


@exercise("05-group", float)
def _group(answer: Any) -> str:
    exact = _exact()
    alone, joint = exact.first_order[-2:].sum(), exact.second_order[-1, -2]
    # L's total, plus the parts that hold Y but not L.
    total = exact.total_order[-1] * (1 + np.exp(-LOG_VARIANCES[-1]))
    mistakes = [
        (exact.first_order[-1], "That is one of the two alone. Put both in one group."),
        (alone, "That adds the two first-order indices. The group has their joint part too."),
        (total, "That is the group's total index. Learning is measured by first order."),
    ]
    expect(answer, alone + joint, mistakes, within=0.012)
    return f"Exactly {alone + joint:.3f}: {alone:.3f} from the two alone, and {joint:.3f} jointly."


@exercise("05-truncate")
def _truncate(quantile: Any) -> str:
    u = np.array([0.001, 0.1, 0.5, 0.9, 0.99, 0.999])
    uncut = scipy.stats.lognorm(s=np.log(1.5), scale=0.5)
    possible = uncut.cdf(1)
    mistakes = [
        (uncut.ppf(u), "That is the uncut lognormal: its last quantiles are above 1."),
        (np.minimum(uncut.ppf(u), 1), "That caps the values, and piles them up at exactly 1."),
        (uncut.ppf(u) * possible, "Shrink the probabilities, not the values."),
    ]
    given = filled(quantile(u))
    if np.isnan(np.asarray(given, dtype=float)).any():
        raise Wrong("A probability went above 1. Multiply by the chance of a possible value.")
    expect(given, uncut.ppf(u * possible), mistakes, within=0.005)
    return "No run is wasted, and it works with Latin hypercubes and Sobol' points too."


@exercise("05-logarithm")
def _logarithm(result: Any) -> str:
    first = getattr(filled(result), "first_order", None)
    if first is None:
        raise Wrong("Pass the whole result of gsa.analyze.")
    if np.sum(first) < 0.9:
        raise Wrong("Interactions remain, as in the forcing itself. Take its logarithm.")
    hint = "Not those of log(-forcing). If your formula is right, use a budget of 50,000."
    expect(first, LOG_VARIANCES / LOG_VARIANCES.sum(), within=0.02, otherwise=hint)
    return "The logarithm turns the product into a sum: no interactions, and first equals total."
