"""The exercises of lesson 12."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, pair

SMOOTHNESS_AFTER_SURVEY = 0.199  # its first-order index; the total is 0.216


@exercise("12-lognormal")
def _lognormal(distribution: Any) -> str:
    if not hasattr(distribution, "ppf"):
        raise Wrong("Give a SciPy distribution: stats.lognorm(...).")
    low, median, high = distribution.ppf([0.158655, 0.5, 0.841345])
    expect(median, 10, within=0.01, otherwise=f"Its median is {median:.3g}. scale= is the median.")
    hint = f"It is uncertain by a factor of {high / median:.3g}. s= is the factor's logarithm."
    expect(high / median, 2, within=0.01, otherwise=hint)
    expect(low, 5, within=0.05, otherwise="A factor of two also means down to 5. Is it lognormal?")
    return f"Its mean is {distribution.mean():.1f}, not 10: always say which you mean."


@exercise("12-vectorise")
def _vectorise(model: Any) -> str:
    x = np.random.default_rng(0).random((7, 3))
    mistakes = [
        (x[:, 0] * x[:, 1:].max(), "Take the larger value for each run, not over all."),
        (x[:, 0] * x.max(axis=1), "Take the larger of b and c only."),
        (x[0] * np.maximum(x[1], x[2]), "x[0] is the first row. The first column is x[:, 0]."),
    ]
    try:
        y = model(x.copy())
    except ValueError as error:
        if "truth value" not in str(error):
            raise
        raise Wrong("Python's max and if take single numbers. NumPy has np.maximum.") from None
    expect(y, x[:, 0] * np.maximum(x[:, 1], x[:, 2]), mistakes)
    return "One call now does the whole matrix."


choice(
    "12-failures",
    "c",
    "Either mend the model, or narrow the range and say that you did.",
    {
        "a": "The rows that remain have no high pressures, so the indices would be biased.",
        "b": "An invented output adds variance, which would be blamed on the pressure.",
    },
)


@exercise("12-survey", models.flood().problem.names, float)
def _survey(answer: Any) -> str:
    name, share = pair(answer, "Give a pair: the input's name, and the share.")
    others = {
        "flow": "The flow leads, but it is next year's weather, which no survey can reveal.",
        "bed": "After the survey the bed has little left to give. Did you change its range?",
    }
    if (name := str(name).strip().lower()) != "smoothness":
        raise Wrong(others.get(name, "Name the measurable input with the largest index."))
    mistakes = [
        (0.147, "That is its index before the survey. Analyse the new problem."),
        (0.216, "That looks like the total index. A measurement removes the first-order share."),
    ]
    if isinstance(share, int | float) and share > 1:
        raise Wrong("Give the share as a number between 0 and 1, not as a percentage.")
    expect(share, SMOOTHNESS_AFTER_SURVEY, mistakes, within=0.011)
    return "Its share has risen from 0.15, since the survey took away other variance."
