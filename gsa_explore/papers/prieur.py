"""Prieur and Tissot's talk on replicated Latin hypercubes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gsa_explore.analysis import sample
from gsa_explore.comparison.standings import Comparison
from gsa_explore.models.benchmark import numbered_inputs
from gsa_explore.papers import setting
from gsa_explore.papers.benchmarks import USUAL, Model, ModelSetting, input_names
from gsa_explore.papers.contests import Contest
from gsa_explore.papers.experiment import Experiment
from gsa_explore.papers.findings import Finding, positive, ratio, root_mean_square
from gsa_explore.papers.setting import POWER_OF_TWO, Number
from gsa_explore.plots import canvas, style
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import listing

SEED = 2013
SQUARE = numbered_inputs(2)
FAMILIES: dict[Any, tuple[Model, ...]] = {
    "g_functions": ("g_function_3", "g_function_12", "g_function_24"),
    "morokoff_functions": ("morokoff_5", "morokoff_10", "morokoff_25"),
}
# janon's own colour is too like that of rlhs, and its two shades too like each other.
LOOKS = {
    "rlhs": style.method_look("rlhs"),
    "janon, shift": style.Look(style.BLUE, "v", "--"),
    "janon, owen": style.Look("#AA3377", "o", ":"),
}


def draw_two_samples(ax: Axes, points: dict[str, Array], shared: list[int]) -> None:
    """Two samples in the unit square, with a line through each value that they share."""
    for column in shared:
        values = next(iter(points.values()))[:, column]
        along = (values, values), (0, 1)
        style.segments(ax, *(along[::-1] if column else along), color="#cccccc", lw=0.8, zorder=0)
    for (label, x), marker, colour in zip(
        points.items(), "*o", (style.BLUE, style.RED), strict=True
    ):
        size, fill = (11, colour) if marker == "*" else (9, "none")
        ax.plot(*x.T, marker, color=colour, ms=size, mfc=fill, mew=1.4, label=label, clip_on=False)
    style.axes(ax).set(xlim=(0, 1), ylim=(0, 1), xlabel="x1", ylabel="x2")


class _Points(Experiment):
    """Two panels, each with two samples of the unit square."""

    settings = (
        Number(
            "n",
            "rows n",
            "The rows of each sample.",
            4,
            (2, 3, 4, 6, 8, 12, 16, 24),
            low=2,
            high=200,
        ),
        setting.seed(SEED),
    )
    runs = 0  # no model is run

    def _table(self, panels: dict[str, dict[str, Array]]) -> pd.DataFrame:
        rows = [
            (panel, label, row, *point)
            for panel, points in panels.items()
            for label, x in points.items()
            for row, point in enumerate(x)
        ]
        return pd.DataFrame(rows, columns=["panel", "sample", "row", "x1", "x2"])

    def _panels(self) -> dict[Any, dict[Any, Array]]:
        return {
            panel: {k: x[["x1", "x2"]].to_numpy() for k, x in rows.groupby("sample", sort=False)}
            for panel, rows in self.table.groupby("panel", sort=False)
        }

    def _distinct_points(self, rows: pd.DataFrame) -> int:
        return len(rows.drop_duplicates(["x1", "x2"]))


class PickFreeze(_Points):
    """Pick-freeze designs for two inputs: each input needs new runs of its own."""

    name = "prieur-pick-freeze"

    def tabulate(self) -> pd.DataFrame:
        design = sample(SQUARE, "janon", n=self.chosen.n, sampler="lhs", rng=self.chosen.rng)
        x = design.split(design.x)
        return self._table(
            {n: {"B": x["B"], f"hybrid for {n}": x[f"AB:{n}"]} for n in SQUARE.names}
        )

    def draw(self) -> Figure:
        figure, panels = canvas.new_figure(1, 2, height=4.4)
        for k, (ax, (name, points)) in enumerate(zip(panels, self._panels().items(), strict=True)):
            draw_two_samples(ax, points, [k])
            runs = f"{2 * self.chosen.n} of the {self._distinct_points(self.table)} runs"
            style.legend(ax, f"{name} frozen: {runs}")
        return figure

    def judge(self) -> Finding:
        return Finding(
            f"It takes {self._distinct_points(self.table)} different runs to give each of the two "
            f"inputs {self.chosen.n} pairs of partners"
        )


class Replicated(_Points):
    """Two replicated designs: the same runs pair up along x1 and along x2."""

    name = "prieur-replicated"

    def tabulate(self) -> pd.DataFrame:
        n, rng = self.chosen.n, self.chosen.rng
        independent = np.random.default_rng(rng ^ SEED).random((n, 2))
        # With few rows, a random shuffle usually leaves some point on top of another.
        shuffled = np.column_stack([independent[:, 0], np.roll(independent[:, 1], 1)])
        design = sample(SQUARE, "rlhs", n=n, rng=rng)
        return self._table(
            {
                "Independent points": {"P": independent, "P'": shuffled},
                "Latin hypercubes": design.split(design.x),
            }
        )

    def draw(self) -> Figure:
        figure, panels = canvas.new_figure(1, 2, height=4.4)
        for ax, (title, points) in zip(panels, self._panels().items(), strict=True):
            draw_two_samples(ax, points, [0, 1])
            style.legend(ax, f"{title}: {2 * self.chosen.n} runs in all")
        panels[1].set(xticks=np.linspace(0, 1, 5), yticks=np.linspace(0, 1, 5))
        return figure

    def judge(self) -> Finding:
        n = self.chosen.n
        loose, latin = (
            2 * n - sum(len(np.unique(column // (1 / n))) for column in points["P"].T)
            for points in self._panels().values()
        )
        return Finding(
            f"The same {2 * n} runs give both inputs {n} pairs of partners. Cut each axis into {n} "
            f"strips: the independent points leave {loose} of the {2 * n} empty, and the Latin "
            f"hypercubes {latin}"
        )


@dataclass(frozen=True, kw_only=True)
class ModelOrFamily(ModelSetting):
    def checked(self, value: Any) -> Any:
        return value if isinstance(value, str) and value in FAMILIES else super().checked(value)


class AgainstSobolPoints(Experiment):
    """First-order error against runs: rlhs, and pick-freeze on two kinds of Sobol' points."""

    name = "prieur-qmc"
    claim = "Replicated hypercubes gain on Sobol' points as the inputs grow in number."
    stored_as = "prieur-qmc"
    settings = (
        ModelOrFamily(
            help="Three models with more and more inputs, or one alone.",
            printed="g_functions",
            choices=(*FAMILIES, "g_function_12", *USUAL),
            needs=("first",),
        ),
        Number(
            "n",
            "most rows n",
            "janon's rows in the largest study. rlhs gets the same number of runs.",
            4096,
            (64, 256, 1024, 4096),
            in_class=1024,
            is_ours=True,
            low=16,
            high=2**20,
            rule=POWER_OF_TWO,
            is_size=True,
        ),
        setting.repeats(100, 20, choices=(5, 10, 20, 100), is_ours=True),
        setting.seed(SEED),
    )

    @property
    def _models(self) -> tuple[Model, ...]:
        return FAMILIES.get(self.chosen.model, (self.chosen.model,))

    def contests(self) -> list[Contest]:
        c = self.chosen
        methods: list[Any] = ["rlhs"] + [
            ("janon", {"sampler": f"sobol-{name}", "label": f"janon, {name}"})
            for name in ("shift", "owen")
        ]
        rows = sorted(c.n >> shift for shift in range(0, c.n.bit_length() - 4, 2))
        return [
            Contest(
                model,
                methods,
                [n * (len(input_names(model)) + 1) for n in rows],
                c.repeats,
                c.rng,
                {"level": None},
                ("first",),
            )
            for model in self._models
        ]

    def tabulate(self) -> pd.DataFrame:
        tables = [each.summary().assign(inputs=len(each.names)) for each in self.results]
        columns = ["inputs", "method", "runs", "input", "exact", "mean", "rmse"]
        return pd.concat(tables, ignore_index=True)[columns]

    def _curves(self, inputs: int) -> dict[str, pd.Series]:
        """Each method's RMSE over all the indices, by runs."""
        rows = self.table[self.table.inputs == inputs]
        return {
            label: rows[rows.method == label].groupby("runs").rmse.agg(root_mean_square)
            for label in LOOKS
        }

    def draw(self) -> Figure:
        figure, panels = canvas.new_figure(1, len(self.results), height=4)
        for ax, comparison in zip(panels, self.results, strict=True):
            for label, errors in self._curves(len(comparison.names)).items():
                colour, marker, dashes = LOOKS[label]
                ax.loglog(errors.index, errors, color=colour, marker=marker, ls=dashes, label=label)
            style.axes(ax).set(xlabel="model runs")
            ax.grid(True, color="#e5e5e5")
            name = f"{style.literal(self.model.name)}: " if len(panels) == 1 else ""
            style.heading(ax, f"{name}{len(comparison.names)} inputs, {comparison.repeats} repeats")
        # One scale for all, so that slopes and heights can be compared across the panels.
        limits = [ax.get_ylim() for ax in panels]
        for ax in panels:
            ax.set_ylim(np.min(limits), np.max(limits))
            for which in "xy":
                style.log_axis(ax, which)
        panels[0].set_ylabel("RMSE of the first-order index")
        style.legend_above_all(figure, panels[0])
        return figure

    def judge(self) -> Finding:
        errors = [_errors_at_the_largest(each) for each in self.results]
        ratios = [ratio(root_mean_square, *pair) for pair in errors]
        units = " the error of Sobol' points", "", ""
        sizes = [
            f"{found.text(' times')}{what} with {len(each.names)} inputs"
            for found, each, what in zip(ratios, self.results, units, strict=False)
        ]
        evidence = f"In the largest studies, rlhs has {listing(sizes)}"
        crossings = listing([words for each in self.results if (words := self._crossing(each))])
        if len(errors) == 1:
            return Finding(evidence, None, crossings or "one model shows no trend")

        def gain(*each: Array) -> float:
            rlhs_few, sobol_few, rlhs_many, sobol_many = map(root_mean_square, each)
            return float(np.divide(rlhs_few * sobol_many, sobol_few * rlhs_many))

        return Finding(evidence, positive(gain, *errors[0], *errors[-1]).above(1), crossings)

    def _crossing(self, comparison: Comparison) -> str:
        rlhs, *sobol = self._curves(len(comparison.names)).values()
        is_ahead = rlhs.to_numpy() < np.sqrt(np.mean(np.square(sobol), axis=0))
        if is_ahead[-1] or not is_ahead.any():
            return ""
        last = np.flatnonzero(is_ahead)[-1]
        between = " and ".join(f"{runs:,}" for runs in sobol[0].index[last : last + 2])
        return f"with {len(comparison.names)} inputs the curves cross between {between} runs"


def _errors_at_the_largest(comparison: Comparison) -> tuple[Array, Array]:
    """Those of rlhs, and those on both kinds of Sobol' points together."""
    exact = comparison.exact_values("first")
    rlhs, *sobol = (comparison.trial(label).estimates["first"] - exact for label in LOOKS)
    return rlhs, np.hstack(sobol)
