"""The exercises of lessons 00 to 02."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.analysis import sample
from gsa_explore.core.result import Result
from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, filled, number

choice(
    "00-read",
    "x3",
    "Its first-order bar is at zero and its total bar is not: it acts only in company.",
    {
        "x1": "x1 does act with another input, but its first-order bar shows it also acts alone.",
        "x2": "The two bars of x2 are equal: everything it does, it does alone.",
    },
)


@exercise("00-tank")
def _tank(result: Any) -> str:
    if not isinstance(result, Result):
        raise Wrong("Pass the whole result of gsa.analyze.")
    if result.names != ("radius", "height"):
        raise Wrong("Name the inputs 'radius' and 'height', in that order.")
    if result.runs < 2000:
        raise Wrong(f"{result.runs} runs are few for a clear answer. Use a budget of 10,000.")

    def first_order(of_radius: float, of_height: float) -> Any:
        return np.array([of_radius, of_height]) / ((1 + of_radius) * (1 + of_height) - 1)

    # Variance over squared mean of radius², radius and height.
    squared, plain, height = (31 / 5) / (7 / 3) ** 2 - 1, 1 / 27, 1 / 27
    mistakes = [(first_order(plain, height), "The radius must be squared: x[:, 0] ** 2.")]
    hint = "Those are another model's indices. Check the two ranges and the formula."
    expect(result.first_order, first_order(squared, height), mistakes, within=0.08, otherwise=hint)
    return "Both inputs vary by a factor of two, but the radius is squared, so it dominates."


number(
    "01-linear",
    0.8,
    "The parts of the variance are 1/12 and 4/12, so x2 has four fifths.",
    [
        (2 / 3, "You used the coefficients 1 and 2. A coefficient enters the variance squared."),
        (0.2, "That is the share of x1."),
        (4 / 12, "That is the variance of 2·X2. Divide it by the variance of Y."),
        (80, "Give a fraction, not a percentage."),
    ],
    within=0.005,
)

number(
    "01-product",
    [0, 1],
    "Alone, x1 tells you nothing; yet no part of the variance exists without it.",
    [
        ([0.5, 0.5], "The variance is not split in two: it is all one joint part."),
        ([0, 0.5], "A joint part counts in full in the total of each input that shares it."),
        ([1, 0], "Right values, wrong order: first-order comes first."),
        ([0.5, 1], "Fix X1 at any value. What is the mean of Y over X2?"),
    ],
    within=0.005,
)


@exercise("01-slices")
def _slices(first_order_by_slices: Any) -> str:
    model = models.ishigami()
    x = model.problem.transform(np.random.default_rng(0).random((4000, 3)))
    y = model(x)
    for column, slices in (0, 20), (1, 40):
        table = y[np.argsort(x[:, column])].reshape(slices, -1)
        means, right = table.mean(axis=1), table.mean(axis=1).var() / y.var()
        mistakes = [
            (means.var(), "That is the variance of the means. Divide it by the variance of y."),
            (1 - right, "That is the share that remains inside the slices: the opposite."),
            (means.std() / y.std(), "Use variances, not standard deviations."),
            (y.reshape(slices, -1).mean(1).var() / y.var(), "Sort y by x before you slice it."),
            (table.mean(axis=0).var() / y.var(), "Average inside each slice: use the other axis."),
        ]
        answer = first_order_by_slices(x[:, column].copy(), y.copy(), slices)
        expect(answer, right, mistakes, within=0.02)
    return "That is a working estimator of the first-order index, for any table of runs."


number(
    "02-cost",
    1000 * (20 + 2),
    "A, B and twenty hybrids, with 1,000 rows each.",
    [
        (20_000, "That counts the hybrids. A and B must be run too."),
        (21_000, "Both A and B must be run."),
        (42_000, "That runs the hybrids in both directions; saltelli needs only the AB."),
        (60_000, "A and B are run once and serve every input."),
    ],
)


def pick_freeze_outputs(f0: float = 0) -> tuple[Any, ...]:
    """Ishigami outputs on A, B, and both hybrids for x1, to try students' estimators on."""
    model = models.ishigami(f0=f0)
    design = sample(model.problem, "ia", n=2**14, rng=0)
    y = design.split(model(design.x))
    return y["A"], y["B"], y["AB:x1"], y["BA:x1"]


@exercise("02-total")
def _total(total_index: Any) -> str:
    a, b, ab, _ = pick_freeze_outputs()
    variance = np.var([a, b])
    right = np.mean((a - ab) ** 2) / 2 / variance
    mistakes = [
        (2 * right, "Twice too large: a difference of two runs has twice the variance of one."),
        (right * variance, "Divide by the variance of the output."),
        (np.mean((b - ab) ** 2) / 2 / variance, "B differs from the hybrid in all other inputs."),
        (np.mean(a - ab) ** 2 / 2 / variance, "Square each difference before taking the mean."),
    ]
    expect(total_index(a.copy(), b.copy(), ab.copy()), right, mistakes, within=0.005)
    # An input that the model ignores gives a hybrid equal to A.
    expect(total_index(a, b, a), 0, within=0.005, otherwise="An unused input must give 0.")
    return "You have written Jansen's estimator, the one that SciPy and SALib use."


@exercise("02-replicates")
def _replicates(result: Any) -> str:
    if not isinstance(filled(result), Result):
        raise Wrong("Pass the whole result of gsa.analyze.")
    if result.runs > 10_240:
        raise Wrong(f"That took {result.runs:,} runs. budget= counts all replicates; n= does not.")
    if result.replicates != 8:
        raise Wrong("One design cannot show its own spread. Ask for replicates=8.")
    if result.names != models.ishigami().problem.names or result.runs < 5000:
        raise Wrong("Analyse the Ishigami function, with a budget of 10,240.")
    return "Print the result: its interval comes from the spread of 8 independent designs."
