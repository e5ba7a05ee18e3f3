"""The exercises of lesson 21."""

from typing import Any

import numpy as np

from gsa_explore.exercises.checking import choice, exercise, expect, filled, number

number(
    "21-cost",
    1024 * 26,
    "Without the pairs it would be 14,336.",
    [
        (1024 * 14, "That is without the reverse hybrids. SALib makes them by default."),
        (1024 * 24, "Count A and B too."),
        (1024, "N is the rows of one matrix, and not the runs."),
    ],
)

choice(
    "21-read",
    "unknown",
    "The interval runs from −0.03 to 0.11, so this study cannot say.",
    {
        "yes": "S2_conf is how far the interval reaches to each side. Where does it start?",
        "no": "The interval holds 0, but it holds 0.1 too, which would be a large interaction.",
    },
)


@exercise("21-scipy")
def _for_scipy(for_scipy: Any) -> str:
    def model(x: Any) -> Any:
        return x[:, 0] + 10 * x[:, 1] * x[:, 2]

    x = np.arange(9.0).reshape(3, 3)
    mistakes = [(model(x), "SciPy gives a row for each input. Swap the rows and columns first.")]
    expect(np.squeeze(filled(for_scipy(model, x.copy()))), model(x.T), mistakes)
    return "With as many runs as inputs, forgetting that raises no error, and gives wrong outputs."
