"""Lesson 13b."""

from dataclasses import replace
from typing import Any

import numpy as np

from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.support.arrays import Array
from gsa_explore.surrogates.gaussian_process import GaussianProcess
from gsa_explore.surrogates.separable import predicted

LENGTHS = (0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 1, 2, 5)


def wave(x: Array) -> Array:
    return np.asarray(np.sin(9 * x) + x - 0.7)


class Bells(Explorer):
    """A Gaussian process through a few runs of a model with one input.

    Parameters
    ----------
    length : float
        The control "length scale": from 0.01 to 5, in steps.
    runs : int
        The control "runs": from 4 to 16.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Bells(length=0.2)
    """

    panels = 1

    def make_controls(self) -> dict[str, Any]:
        return {
            "length": controls.steps("length scale", 0.07, LENGTHS),
            "runs": controls.slider("runs", 9, 4, 16),
        }

    def compute(self, length: float, runs: int) -> GaussianProcess:
        x, no = (np.arange(runs)[:, None] + 0.5) / runs, np.zeros(1, bool)
        fit = GaussianProcess(x, wave(x[:, 0]), no, no, np.array([length]), 1e-8)
        return replace(fit, calibrated_scale=fit.scale)

    def draw(self, data: GaussianProcess) -> str:
        ax, grid = style.axes(self.axes[0]), np.linspace(0, 1, 401)
        mean, half = predicted(data, grid[:, None]), 1.96 * data.error(grid[:, None])
        colour = style.method_look("gp").colour
        ax.fill_between(
            grid, mean - half, mean + half, color=colour, alpha=0.2, lw=0, label="95% band"
        )
        bells = data.constant + data.amplitudes * data.factors(0, grid)
        ax.plot(grid, bells, color=style.GREY, lw=0.6, alpha=0.6)
        ax.plot(grid, wave(grid), color="black", dashes=(2, 1), lw=1.3, label="the model")
        ax.plot(grid, mean, color=colour, lw=2, label="the surrogate")
        ax.plot(data.x[:, 0], data.y, "o", color="black", label="runs")
        ax.set(xlabel="input x", ylabel="output", xlim=(0, 1), ylim=(-2.2, 2.2))
        style.legend(ax, f"{len(data.y)} runs, and a length scale of {data.lengths[0]:g}")
        return f"Cross-validated error: {data.cv_error / data.y.var():.2g} of the variance."
