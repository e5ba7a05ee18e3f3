"""The exercises of lessons 12 to 14."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.analysis import sample
from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, number


@exercise("12-lognormal")
def _lognormal(distribution: Any) -> str:
    if not hasattr(distribution, "ppf"):
        raise Wrong("Give a SciPy distribution: stats.lognorm(...).")
    median, high = distribution.ppf([0.5, 0.841345])
    expect(median, 10, within=0.01, otherwise=f"Its median is {median:.3g}. scale= is the median.")
    hint = f"It is uncertain by a factor of {high / median:.3g}. s= is the factor's logarithm."
    expect(high / median, 2, within=0.01, otherwise=hint)
    return f"Its mean is {distribution.mean():.1f}, not 10: always say which you mean."


@exercise("12-vectorise")
def _vectorise(model: Any) -> str:
    x = np.random.default_rng(0).random((7, 3))
    mistakes = [(x[:, 0] * x[:, 1:].max(), "Take the larger value for each run, not over all.")]
    expect(model(x.copy()), x[:, 0] * np.maximum(x[:, 1], x[:, 2]), mistakes)
    return "One call now does the whole table, typically a hundred times faster than a loop."


choice(
    "12-failures",
    "c",
    "Either mend the model, or narrow the range and say that you did.",
    {
        "a": "The rows that remain have no high pressures, so the indices would be biased.",
        "b": "An invented output adds variance, which would be blamed on the pressure.",
    },
)


@exercise("13-control")
def _control(corrected_mean: Any) -> str:
    x = np.random.default_rng(0).random(50)
    f, g = np.exp(x), 1 + 1.7 * x
    mistakes = [
        (f.mean() + g.mean() - 1.85, "The sign is wrong: subtract the surrogate's error."),
        (1.85, "That trusts the surrogate alone. Add the mean of what it misses."),
        (f.mean() - g.mean(), "Add back the surrogate's exact mean."),
    ]
    expect(corrected_mean(f, g, 1.85), 1.85 + np.mean(f - g), mistakes)
    return "Only f - g is now sampled, and it varies far less than f."


number(
    "13-chaos",
    [4 / 9, 8 / 9],
    "The parts are 4, 1 and 4. The constant adds no variance.",
    [
        ([2 / 5, 4 / 5], "Square the coefficients."),
        ([4 / 34, 8 / 34], "The constant is the mean: it is no part of the variance."),
        ([4 / 9, 4 / 9], "The total includes the joint term."),
    ],
    within=0.006,
)

choice(
    "13-choose",
    "rank",
    "It needs no design and assumes no smoothness.",
    {
        "pce": "It accepts any data, but polynomials fit jumps badly, and it would warn you.",
        "control-variate": "It needs the runs of a pick-freeze design.",
    },
)

number(
    "14-slope",
    10 ** (1 / 0.8),
    "With a slope of -0.5 it would have been 100.",
    [
        (100, "That is for a slope of -0.5."),
        (10**0.8, "Solve k ** -0.8 = 0.1 for k."),
        (8, "The axes are logarithmic."),
    ],
    within=0.5,
)


@exercise("14-estimator")
def _estimator(jansen: Any) -> str:
    model = models.ishigami()
    design = sample(model.problem, n=2**14, rng=0)
    a, b, *ab = design.split(model(design.x)).values()
    assert model.exact is not None
    first, total = model.exact.first_order, model.exact.total_order
    mistakes = [
        (1 - total, "A and AB share all but the input. Use the matrix that shares only it."),
        (1 - first, "That is the share of the other inputs. Subtract it from 1."),
        (2 * first - 1, "Take half the mean square."),
    ]
    expect(jansen(a, b, np.array(ab)), first, mistakes, within=0.02)
    return "Now register it and race it. How does it do on x3, whose index is 0?"
