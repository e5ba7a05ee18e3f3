"""The exercises of lessons 03 to 05."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, filled, number
from gsa_explore.exercises.first_steps import pick_freeze_outputs
from gsa_explore.models.sulfate_forcing import LOG_VARIANCES

number(
    "03-spread",
    100,
    "The error goes as f0 / sqrt(n), so ten times the constant needs a hundred times the runs.",
    [
        (10, "The error falls as the square root of n, not as n."),
        (10**0.5, "The square root is on the wrong side: undo it by squaring."),
        (1, "That would be true of IA. Sobol-Saltelli's error grows with f0."),
    ],
    within=0.05,
)


@exercise("03-ia")
def _ia(ia_first_order: Any) -> str:
    for f0 in 0, 100:
        a, b, ab, ba = (y[:64] for y in pick_freeze_outputs(f0))
        below = np.sum((a - b) ** 2 + (ab - ba) ** 2)
        right = 2 * np.sum((a - ab) * (ba - b)) / below
        mistakes = [
            (right / 2, "Half too small: the numerator has a factor of 2."),
            (-right, "The sign is wrong: one of your differences is the wrong way round."),
            (right * below / np.sum((a - b) ** 2), "The denominator has two squared differences."),
            (np.sum((a - ab) ** 2 + (ba - b) ** 2) / below, "That is IA's total index."),
        ]
        expect(ia_first_order(a, b, ab, ba), right, mistakes)
    return "And it gave the same answer with 100 added to every output."


choice(
    "03-additive",
    "b",
    "Changing the input had the same effect wherever the others stood, in every row tried.",
    {
        "a": "Equal indices say nothing of their size. With five rows both may be far off.",
        "c": "IA's two estimates differ by a sum of squares. It is zero only if every term is.",
    },
)

number(
    "04-exact",
    (1 / 3) / ((1 + 1 / 3) * (1 + 1 / 12) - 1),
    "v = (1/3, 1/12), so the variance is 4/9 and x1 has 3/4 of it.",
    [
        (0.8, "The variance also has the joint part, v1·v2."),
        (1 / 3, "That is v1. Divide it by the variance of Y."),
        (13 / 16, "That is the total index of x1."),
        (3 / 16, "That is the first-order index of x2."),
    ],
    within=0.004,
)


@exercise("04-interactions")
def _interactions(a: Any) -> str:
    exact = models.g_function(a).exact
    assert exact is not None
    if len(exact.names) != 3:
        raise Wrong("Give exactly three coefficients.")
    alone = exact.first_order.sum()
    if alone >= 0.1:
        raise Wrong(f"The first-order indices add up to {alone:.2f}. What makes every v large?")
    return f"They add up to {alone:.3f}: nearly all the variance is in interactions."


@exercise("04-variance")
def _variance(standard_error: Any) -> str:
    a, b, ab, _ = (y[:1024] for y in pick_freeze_outputs())
    top, bottom = (a - ab) ** 2, (a - b) ** 2
    pull = (top - top.mean() / bottom.mean() * bottom) / bottom.mean()
    right = pull.std() / 32
    mistakes = [
        (pull.std(), "That is the paper's tau. Divide it by the square root of n."),
        (right**2, "That is the variance. Take its square root."),
        (pull.std() / 1024, "Divide by the square root of n, not by n."),
        (top.std() / bottom.mean() / 32, "The denominator is noisy too: subtract ST × bottom."),
    ]
    expect(standard_error(top, bottom), right, mistakes, within=right / 500)
    return "That is the delta method, and what result.interval(kind='asymptotic') computes."


choice(
    "05-fix",
    "total",
    "Only a small total shows that an input is harmless whatever the others do.",
    {"first": "A first-order index misses interactions. Remember x3 of the Ishigami function."},
)


@exercise("05-group")
def _group(answer: Any) -> str:
    exact = models.radiative_forcing().exact
    assert exact is not None
    alone, joint = exact.first_order[-2:].sum(), exact.second_order[-1, -2]
    # L's total, plus the parts that hold Y but not L.
    total = exact.total_order[-1] * (1 + np.exp(-LOG_VARIANCES[-1]))
    mistakes = [
        (alone, "That adds the two first-order indices. The group has their joint part too."),
        (total, "That is the group's total index. Learning is measured by first order."),
    ]
    expect(answer, alone + joint, mistakes, within=0.012)
    return f"Exactly {alone + joint:.3f}: {alone:.3f} from the two alone, and {joint:.3f} jointly."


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
