"""Lesson 13."""

from typing import Any

import numpy as np

from gsa_explore import models, plots
from gsa_explore.analysis import estimate_from_data
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.explorers.own_table import CHAOS, RANK, WAVES, cross_validation
from gsa_explore.results.result import Result

ISHIGAMI = models.ishigami()


class GivenData(Explorer):
    """Indices of the Ishigami function from a plain table of random runs.

    Parameters
    ----------
    method : str
        The control "method": "rank", "pce" or "rbd".
    runs : int
        The control "model runs": 30, 60, 150, 300, 1000 or 3000.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.GivenData(method="rank")
    """

    panels, is_slow = 1, True

    def make_controls(self) -> dict[str, Any]:
        return {
            "method": controls.menu("method", [RANK, CHAOS, WAVES], "rank"),
            "runs": controls.steps("model runs", 300, [30, 60, 150, 300, 1000, 3000]),
            "seed": controls.seed(),
        }

    def compute(self, method: str, runs: int, seed: int) -> Result:
        x = ISHIGAMI.problem.transform(np.random.default_rng(seed).random((runs, 3)))
        return estimate_from_data(x, ISHIGAMI(x), method, problem=ISHIGAMI.problem)

    def draw(self, data: Result) -> str:
        assert ISHIGAMI.exact is not None
        lowest = min(-0.25, data.interval().first_order.low.min() - 0.05)
        plots.indices(data, exact=ISHIGAMI.exact, ax=self.axes[0]).set_ylim(lowest, 1.02)
        error = abs(data.first_order - ISHIGAMI.exact.first_order).max()
        return f"The largest first-order error is {error:.4f}. {cross_validation(data)}".strip()
