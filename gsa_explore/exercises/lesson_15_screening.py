"""The exercises of lesson 15."""

from typing import Any

import numpy as np

from gsa_explore import models
from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, names_in, number
from gsa_explore.support.arrays import Array

number(
    "15-effects",
    [-3, 9],
    "The effects are 6 and -12. They partly cancel in the mean, but not in the mean size.",
    [
        ([9, 9], "The second step goes down, so it is -2/3, and that effect is negative."),
        ([-3, 3], "Take each effect's absolute value first, and the mean afterwards."),
        ([-1, 3], "Measure the step as a share of the range: 4 out of 6."),
        ([-0.5, 1.5], "Measure the step as a share of the range: 4 out of 6."),
        ([-2, 6], "Divide each change by its step, which is 2/3 or -2/3."),
        ([6, 6], "Divide each change by its step, which is 2/3 or -2/3."),
        ([6, -12], "Those are the two effects. Give their mean, and their mean size."),
        ([9, -3], "Give mu first, and then mu_star."),
    ],
    within=0.11,  # allows a step rounded to 0.66
)

choice(
    "15-read",
    "either",
    "Its effects are large and of both signs. A curve and an interaction can each do that.",
    {
        "drop": "A mean near 0 can come from large effects that cancel. Look at mu_star.",
        "curve": "It may be. But would a product of two inputs not give the same three numbers?",
        "interaction": "It may be. But would a U-shaped curve not give the same three numbers?",
    },
)


@exercise("15-nu")
def _nu(mean_squared_derivative: Any) -> str:
    def model(x: Array) -> Array:
        return np.asarray(3 * x[:, 0] + x[:, 1] ** 2)

    x = np.array([[0.5, -1], [0.2, 2], [0.9, 0.5], [0.4, -0.5]])  # slopes of x2: -2, 4, 1, -1
    mistakes = [
        (0.25, "Square each derivative first, and take the mean afterwards."),
        (0.5, "Square the derivatives, or those of opposite sign cancel."),
        (2, "Take the square of each derivative, not its absolute value."),
        (22, "That is the sum. Take the mean."),
        (17.5, "Move only column i."),
        (0, "Divide each change by the step. And move a copy of x, made with x.copy()."),
    ]
    expect(mean_squared_derivative(model, x.copy(), 1), 5.5, mistakes, within=0.1)
    expect(mean_squared_derivative(model, x.copy(), 0), 9, within=0.1, otherwise="Move column i.")
    return "That is nu. Multiply by the squared range, and divide by π² V, to get the bound."


@exercise("15-again")
def _again(answer: Any) -> str:
    kept = names_in(answer, models.forty_inputs().problem.names)
    right = {"x1", "x3", "x11", "x17", "x38"}
    if kept == right:
        return "x1 has joined, and x24 has left. A screening holds only for its own ranges."
    for is_mistaken, why in (
        ("x32" in kept, "x32 is known now. Fix it, by giving it the number 0 in the Problem."),
        ("x24" in kept, "x24 acts only through its product with x32. What is that product now?"),
        ("x37" in kept, "A fixed input gets no measure, so take the names from result.names."),
        ("x5" in kept, "A wide range does nothing for an input that the model does not use."),
        ("x1" not in kept, "Widen the range of x1. Its effect grows in proportion."),
        ("x17" not in kept, "Go by mu_star: the effects of x17 cancel in mu."),
    ):
        if is_mistaken:
            raise Wrong(why)
    raise Wrong("Keep every input whose mu_star is above 1, and no other. Use 20 trajectories.")
