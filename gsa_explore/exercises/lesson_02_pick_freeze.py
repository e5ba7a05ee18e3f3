"""The exercises of lesson 2."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.exercises.checking import (
    Wrong,
    choice,
    exercise,
    expect,
    number,
    pair,
    whole_result,
)
from gsa_explore.exercises.examples import pick_freeze_outputs

# Of flow, smoothness and bed behind the dam, from a million rows.
DAM_TOTALS = np.array([0.027, 0.780, 0.167])

number(
    "02-cost",
    1000 * (20 + 2),
    "A, B and twenty hybrids, with 1,000 rows each.",
    [
        (20_000, "That counts the hybrids. A and B must be run too."),
        (21_000, "Both A and B must be run."),
        (42_000, "One hybrid for each input is enough: it serves both indices."),
        (60_000, "A and B are run once and serve every input."),
    ],
)


@exercise("02-total")
def _total(total_index: Any) -> str:
    a, b, ab, _ = pick_freeze_outputs()
    variance = np.var([a, b])
    right = np.mean((a - ab) ** 2) / 2 / variance
    with_b = np.corrcoef(b, ab)[0, 1]
    mistakes = [
        (2 * right, "Twice too large: a difference of two runs has twice the variance of one."),
        (right * variance, "Divide by the variance of the output."),
        (1 - right, "That is the share that the other inputs explain. Subtract it from 1."),
        (1 - with_b, "B differs from the hybrid in all other inputs. Which matrix differs in one?"),
        (with_b, "That is the first-order index. Pair the hybrid with A."),
        (1 - (1 - right) * variance, "That uses the covariance. Divide it by the variance."),
        (np.mean(a - ab) ** 2 / 2 / variance, "Square each difference before taking the mean."),
    ]
    expect(total_index(a.copy(), b.copy(), ab.copy()), right, mistakes, within=0.005)
    # An input that the model ignores gives a hybrid equal to A.
    unused = total_index(a.copy(), b.copy(), a.copy())
    expect(unused, 0, within=0.005, otherwise="An unused input must give 0.")
    if _is_jansens(total_index, a[:20], b[:20], ab[:20]):
        return "That is Jansen's estimator, as in the lesson. Now try it with a correlation."
    return (
        "That is a valid estimator of the total index, though not Jansen's. The two differ on a "
        "few rows, and close in on the same value as rows are added."
    )


def _is_jansens(total_index: Any, a: Any, b: Any, ab: Any) -> bool:
    """With any usual estimate of the variance. Only a few rows tell valid estimators apart."""
    samples = a, b, ab, [a, b], [a, ab], [a, b, ab]
    variances = [np.var(y, ddof=ddof) for y in samples for ddof in (0, 1)]
    variances.append(np.mean((a - b) ** 2) / 2)
    jansens = np.mean((a - ab) ** 2) / 2 / np.array(variances)
    return bool(np.isclose(total_index(a.copy(), b.copy(), ab.copy()), jansens, rtol=1e-9).any())


choice(
    "02-negative",
    "keep",
    "Its first-order index is near zero, and noise took the estimate below. But its total is far "
    "from zero: it acts through interactions, so it cannot be fixed.",
    {
        "fix": "The decision to fix an input rests on its total index. Look at that one.",
        "bug": "A true index is never negative, but an estimate of a small one often is.",
    },
)


@exercise("02-dam")
def _dam(answer: Any) -> str:
    result, name = pair(answer, "Pass the result and the name of an input, as a pair.")
    result = whole_result(result, "gsa.estimate")
    if result.names != models.flood().problem.names:
        raise Wrong("Name the inputs flow, smoothness, bed, upstream and width, in that order.")
    if result.runs < 14_000:
        raise Wrong(f"That is only {result.runs:,} runs. Use at least 2,000 rows.")
    if "total" not in result.orders:
        raise Wrong("Use the lesson's method, saltelli, which gives total indices too.")
    if not np.allclose(result.total_order[:3], DAM_TOTALS, rtol=0, atol=0.1):
        raise Wrong("Those are not the indices behind the dam. Check the ranges of your Problem.")
    if (word := str(name).strip().lower()) == "bed":
        raise Wrong("The bed came first before, but the ranges have changed. Read your result.")
    if word != "smoothness":
        raise Wrong("Name the input that has the largest first-order index in your result.")
    return "Smoothness now leads by far. The model is the same: the ranges changed the answer."
