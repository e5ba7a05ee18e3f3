"""The exercises of lesson 16."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.exercises.checking import (
    Wrong,
    exercise,
    expect,
    names_in,
    number,
    pair,
    whole_result,
)

number(
    "16-gap",
    0.6,
    "At a smoothness of 27, both floods are counted, but only two of the five dry years.",
    [
        (-0.6, "A distance has no sign: take the absolute value."),
        (0.5, "That is the gap at 18. There is a wider one further on."),
        (3 / 7, "Compare the floods with the dry years, not with all seven years."),
        (60, "Give a share between 0 and 1, not a percentage."),
    ],
    within=0.005,
)


@exercise("16-delta")
def _delta(delta: Any) -> str:
    shares = np.array([[0.7, 0.2, 0.1, 0], [0.4, 0.5, 0.1, 0], [0.1, 0.2, 0.4, 0.3]])
    mistakes = [
        (0.6, "That is the whole area between the histograms. Delta is half of it."),
        (0.9, "Take the mean over the slices, not the sum."),
        (0, "Take absolute values, or the differences cancel."),
        (0.075, "Add up over the bins, and take the mean only over the slices."),
        (0.35, "Compare each slice with the mean of the slices: shares.mean(axis=0)."),
    ]
    expect(delta(shares.copy()), 0.3, mistakes, within=0.005)
    expect(delta(np.eye(2)), 0.5, within=0.005, otherwise="It must work for any such table.")
    return "That is delta for histograms. Noise raises it, which the library's estimator avoids."


@exercise("16-low", float, models.flood().problem.names)
def _low(answer: Any) -> str:
    distance, name = pair(answer, "Give the bed's distance, and the name of an input.")
    mistakes = [
        (0.35, "That is the distance for a flood. Ask for below=51."),
        (0.27, "That is the smoothness's distance. The bed is input 2, counting from 0."),
    ]
    otherwise = "Use method='regional' with below=51, on at least 20,000 runs."
    expect(distance, 0.64, mistakes, within=0.05, otherwise=otherwise)
    if names_in(name, models.flood().problem.names) != {"bed"}:
        raise Wrong("No survey can reveal the flow. Which of the others has the largest distance?")
    return "For low water the bed matters far more than the smoothness, and as much as the flow."


@exercise("16-yes-no")
def _yes_no(answer: Any) -> str:
    result, name = pair(answer, "Give the whole result, and the name of an input.")
    result, names = whole_result(result), models.flood().problem.names
    if result.names != names or not {"first", "total"} <= set(result.orders):
        raise Wrong("Estimate the Sobol' indices, for flood.problem. Name no method.")
    if result.runs < 400_000:
        raise Wrong("Floods are rare, so this needs many runs. Use a budget of 1,000,000.")
    found = np.ravel([result.listed("first"), result.listed("total")])[[0, len(names)]]
    level = [([0.55, 0.57], "Those are the indices of the level. The output must be 1 or 0.")]
    otherwise = "The output must be 1 when the level is above 54, and otherwise 0."
    expect(found, [0.30, 0.90], level, within=0.06, otherwise=otherwise)
    if names_in(name, names) != {"smoothness"}:
        raise Wrong("Leave out the flow. Which of the others has the largest first-order index?")
    return "For this output the smoothness comes before the bed, as regional analysis found."
