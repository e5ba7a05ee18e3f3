"""The exercises of lesson 4."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.analysis import sample
from gsa_explore.exercises.checking import Wrong, WrongForm, exercise, filled, number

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
    within=0.006,
)


@exercise("04-interactions")
def _interactions(a: Any) -> str:
    if np.shape(a) != (3,):
        raise WrongForm("Give exactly three coefficients.")
    coefficients = np.array(a, dtype=float)
    try:
        exact = models.g_function(coefficients).exact
    except ValueError as error:
        raise Wrong(str(error)) from None
    assert exact is not None
    alone = exact.first_order.sum()
    if alone >= 0.1:
        raise Wrong(f"The first-order indices add up to {alone:.2f}. What makes every v large?")
    return f"They add up to {alone:.3f}: nearly all the variance is in interactions."


@exercise("04-variance")
def _variance(standard_error: Any) -> str:
    # The flood's flow, whose tops and bottoms go together: ignoring that gives a clear miss.
    flood, n = models.flood(), 1024
    design = sample(flood.problem, "ia", n=n, sampler="random", rng=1)
    y = design.split(flood(design.x))
    a, b, ab, ba = y["A"], y["B"], y["AB:flow"], y["BA:flow"]
    top, bottom = (ab - a) ** 2 + (b - ba) ** 2, (a - b) ** 2 + (ab - ba) ** 2
    estimate, scale = top.mean() / bottom.mean(), bottom.mean() * n**0.5
    right = np.std(top - estimate * bottom) / scale
    given = filled(standard_error(top, bottom))
    if not isinstance(given, float | np.floating):
        raise Wrong("Return a single number: the standard deviation of the ratios.")

    def is_near(value: float) -> bool:
        # Wide enough for the noise of a bootstrap with only 200 resamples.
        return abs(float(given) / value - 1) < 0.16

    if is_near(right):
        return f"You found {given:.4f}, and the delta method gives {right:.4f} on the same rows."
    apart = "The bottom is noisy too, and moves with the top: use the same rows for both."
    mistakes = [
        (right**2, "That is the variance. Take its square root."),
        (right / n**0.5, "The ratios' spread is already the standard error. Divide by nothing."),
        (right * n**0.5, "That is the spread of the influence values, not of their mean."),
        (top.std() / scale, apart),
        (np.hypot(top.std(), estimate * bottom.std()) / scale, apart),
    ]
    if abs(given - estimate) < 0.005:
        raise Wrong("That is the estimate itself. Return the standard deviation of the ratios.")
    if np.isclose(given, 0, atol=1e-12):
        raise Wrong("Every ratio was the same. Draw new rows each time, with replacement.")
    for value, explanation in mistakes:
        if is_near(value):
            raise Wrong(explanation)
    raise Wrong("That is not it. Each ratio is the mean of n tops over the mean of their bottoms.")


@exercise("04-coverage", (6, 20), float)
def _coverage(answer: Any) -> str:
    if np.shape(answer) != (2,):
        raise Wrong("Give the number of inputs and the coverage, as in (3, 0.5).")
    inputs, coverage = map(filled, answer)
    if inputs != 6:
        raise Wrong("Measure both. Many inputs are no trouble if each factor hardly varies.")
    if not 0.68 < (coverage / 100 if coverage > 1 else coverage) < 0.88:
        raise Wrong("The right model, but not its coverage. Use IA, 3,000 runs and random rows.")
    return "About one interval in five misses, not one in twenty. The twenty inputs are harmless."
