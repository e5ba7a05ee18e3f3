"""The exercises of lesson 0."""

from typing import Any

import numpy as np

from gsa_explore.exercises.checking import Wrong, choice, exercise, expect, filled, whole_result

choice(
    "00-read",
    "x3",
    "Its first-order bar is at zero and its total bar is not: it acts only together with another.",
    {
        "x1": "x1 does act with another input, but its first-order bar shows it also acts alone.",
        "x2": "The two bars of x2 are equal: everything it does, it does alone.",
    },
)


@exercise("00-tank")
def _tank(result: Any) -> str:
    result = whole_result(result)
    if sorted(result.names) != ["height", "radius"]:
        raise Wrong("Name the two inputs 'radius' and 'height'.")
    if result.runs < 2000 and result.method not in ("auto", "pce"):
        raise Wrong(f"{result.runs} runs are few for a clear answer. Use method='auto'.")

    def first_order(of_radius: float, of_height: float) -> Any:
        return np.array([of_radius, of_height]) / ((1 + of_radius) * (1 + of_height) - 1)

    # Variance over squared mean of radius², radius and height.
    squared, plain, height = (31 / 5) / (7 / 3) ** 2 - 1, 1 / 27, 1 / 27
    mistakes = [
        (first_order(plain, height), "The radius must be squared: radius**2."),
        (first_order(height, squared), "Unpack x.T in the order of the inputs in your Problem."),
    ]
    found = result.first_order[[result.names.index(name) for name in ("radius", "height")]]
    hint = "Those are another model's indices. Check the two ranges and the formula."
    expect(found, first_order(squared, height), mistakes, within=0.08, otherwise=hint)
    return "Both inputs vary by a factor of two, but the radius is squared, so it dominates."


@exercise("00-coach", float, ("speed", "angle", "gravity"))
def _coach(answer: Any) -> str:
    if not isinstance(answer, list | tuple) or len(answer) != 2:
        raise Wrong("Give two things: the angle's index, and the name of an input.")
    index, train_next = map(filled, answer)
    mistakes = [
        (0.53, "That is the index before the coaching. Change the angle's range to (30, 45)."),
        (0.88, "That is the index of the speed. Read the row of the angle."),
    ]
    hint = "That is not the angle's index. Give a fraction, and change only the angle's range."
    expect(index, 0.117, mistakes, within=0.04, otherwise=hint)
    if str(train_next).strip().lower() != "speed":
        raise Wrong("The index is right. Now name the input with the largest first-order index.")
    return (
        "The formula is the same, but the speed now leads by far: an index depends on the ranges."
    )
