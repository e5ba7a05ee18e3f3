"""Lesson 02."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore.analysis import sample
from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import Comparison
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.plots import style
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError

MODELS = {name: controls.BENCHMARKS[name]() for name in ("flood", "Ishigami")}
OUTPUT_RANGES = {"flood": (49.5, 57), "Ishigami": (-11, 18)}
MODEL_OF_INPUT = {name: model for model in MODELS for name in MODELS[model].problem.names}


class Matrices(NamedTuple):
    name: str
    x: tuple[Array, ...]  # A, B and the hybrid
    y: tuple[Array, ...]


class Hybrids(Explorer):
    """The outputs on a hybrid, against those on each of its parents, B and A.

    Parameters
    ----------
    name : str
        The control "input".
    n : int
        The control "rows n": steps from 8 to 4096.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Hybrids(name="flow")
    """

    height = 3.9
    margins: ClassVar = {"top": 0.87, "bottom": 0.13}

    def make_controls(self) -> dict[str, Any]:
        inputs = [(f"{name} ({model})", name) for name, model in MODEL_OF_INPUT.items()]
        return {
            "name": controls.menu("input", inputs, "flow"),
            "n": controls.powers_of_two("rows n", 1024, 8, 4096),
            "seed": controls.seed(),
        }

    def compute(self, name: str, n: int, seed: int) -> Matrices:
        model = MODELS[MODEL_OF_INPUT[name]]
        design = sample(model.problem, n=n, sampler="random", rng=seed)
        matrices = design.split(design.x)
        x = tuple(matrices[part] for part in ("A", "B", f"AB:{name}"))
        return Matrices(name, x, tuple(model(matrix) for matrix in x))

    def draw(self, data: Matrices) -> str:
        model = MODEL_OF_INPUT[data.name]
        exact = MODELS[model].exact
        assert exact is not None
        k = exact.names.index(data.name)
        a, b, hybrid = data.y
        low, high = OUTPUT_RANGES[model]
        span = min(low, np.min(data.y)), max(high, np.max(data.y))
        output = "water level (m)" if model == "flood" else "output"
        views = (
            (b, "B", style.RED, "only", f"S = {exact.first_order[k]:z.2f}"),
            (a, "A", style.BLUE, "everything but", f"1 − ST = {1 - exact.total_order[k]:.2f}"),
        )
        said = []
        for ax, (parent, letter, colour, shared, truth) in zip(self.axes, views, strict=True):
            ax.plot(span, span, color=style.GREY, lw=0.8)
            ax.plot(parent, hybrid, ".", color=colour, ms=3)
            style.axes(ax).set(xlim=span, ylim=span)
            ax.set(xlabel=f"{output} on {letter}", ylabel=f"{output} on the hybrid")
            said.append(f"{np.corrcoef(parent, hybrid)[0, 1]:z.2f}")
            style.heading(
                ax, f"Runs that share {shared} {data.name}\ncorrelation {said[-1]}; exact {truth}"
            )
        return (
            f"The correlation is {said[0]} with B, and {said[1]} with A. "
            f"The three matrices take {3 * len(a):,} model runs."
        )


class Loops(NamedTuple):
    x: Array  # (outer, inner, inputs) of the first study, for the first input
    estimates: Array
    pick_freeze: Comparison


class DoubleLoop(Explorer):
    """Estimates by the double loop and by pick-freeze, from many studies of the same cost.

    Parameters
    ----------
    inner : int
        The control "runs per value": 2, 4, 8, 16, 32 or 64.
    outer : int
        The control "values held": steps from 4 to 512.
    model : str
        The control "model": "flood" or "Ishigami".
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.DoubleLoop(inner=32)
    """

    panels, is_slow = 1, True
    repeats = 50

    def make_controls(self) -> dict[str, Any]:
        return {
            "inner": controls.powers_of_two("runs per value", 32, 2, 64),
            "outer": controls.powers_of_two("values held", 32, 4, 512),
            "model": controls.menu("model", MODELS),
            "seed": controls.seed(),
        }

    def compute(self, outer: int, inner: int, model: str, seed: int) -> Loops:
        if outer * inner > 4096:
            raise SizeError(
                f"{outer} × {inner} runs for each input are more than this explorer's 4,096. "
                "Lower one of the sliders."
            )
        f = MODELS[model]
        d = len(f.problem.names)
        x = f.problem.transform(np.random.default_rng(seed).random((self.repeats, outer, inner, d)))
        estimates = []
        for k in range(d):
            held = np.where(np.arange(d) == k, x[:, :, :1], x)
            y = f(held.reshape(-1, d)).reshape(x.shape[:-1])
            estimates.append(y.mean(axis=2).var(axis=1) / y.var(axis=(1, 2)))
        settings: dict[str, Any] = {"sampler": "random", "level": None, "progress": False}
        rival = compare(
            f, ["saltelli"], budgets=[d * outer * inner], repeats=self.repeats, rng=seed, **settings
        )
        x[0, :, :, 0] = x[0, :, :1, 0]
        return Loops(x[0], np.transpose(estimates), rival)

    def draw(self, data: Loops) -> str:
        ax, names = style.axes(self.axes[0]), data.pick_freeze.names
        trial, exact = data.pick_freeze.trials[0], data.pick_freeze.exact_values("first")[0]
        paired, centres = trial.estimates["first"][:, 0], np.arange(len(names))
        series = (
            (f"double loop, {trial.budget:,}", data.estimates, style.Look(style.GREY, "o", "-")),
            (f"pick-freeze, {trial.runs:,}", paired, style.method_look("saltelli")),
        )
        fanned = np.linspace(-0.13, 0.13, self.repeats)[:, None]
        for side, (label, values, look) in zip((-0.2, 0.2), series, strict=True):
            across = (centres + side + fanned).ravel()
            ax.plot(
                across, values.ravel(), look.marker, color=look.colour, ms=3, label=f"{label} runs"
            )
        style.mark_exact(ax, centres, exact, 0.42, label=True)
        style.name_ticks(ax, names)
        ax.set_ylabel("estimated first-order index")
        style.legend(ax, f"{self.repeats} studies by each method")
        loop_miss, paired_miss = (abs(values - exact).mean() for values in (data.estimates, paired))
        return (
            f"On average, the double loop misses the exact value by {loop_miss:.3f}, "
            f"and pick-freeze by {paired_miss:.3f}."
        )
