"""Gilquin and others, on replicated orthogonal arrays: section 4.1, on inputs and pairs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gsa_explore.comparison.standings import Comparison, Trial
from gsa_explore.core.indices import labels
from gsa_explore.methods.replicated.design import extra_runs
from gsa_explore.methods.replicated.formulas import MOST_PAIRINGS
from gsa_explore.papers import setting
from gsa_explore.papers.benchmarks import USUAL, ModelSetting, SeveralLevels, input_names
from gsa_explore.papers.contests import Contest
from gsa_explore.papers.experiment import Experiment
from gsa_explore.papers.findings import ROUNDING, Finding, Measured, all_of, measured, ratio
from gsa_explore.papers.setting import Number, Settings, printed_as
from gsa_explore.plots import canvas, style
from gsa_explore.support.arrays import Array

SEED = 2019
ASYMPTOTIC_ROWS = 1000
# Table 2 as printed: for each number of runs, the low and high ends for S1, S2 and S3.
PRINTED_TABLE = {
    "bootstrap": {
        162: [(0.25, 0.39), (0.35, 0.52), (-0.02, 0.03)],
        1058: [(0.28, 0.34), (0.41, 0.48), (-0.01, 0.01)],
        1922: [(0.29, 0.34), (0.42, 0.47), (-0.01, 0.00)],
    },
    "asymptotic": {
        162: [(0.14, 0.49), (0.29, 0.58), (-0.28, 0.31)],
        1058: [(0.25, 0.39), (0.38, 0.49), (-0.12, 0.11)],
        1922: [(0.26, 0.37), (0.40, 0.49), (-0.09, 0.09)],
    },
}


class Pairings(Number):
    def checked(self, value: Any) -> Any:
        return super().checked("all" if value is None else value)  # None, as the methods take it


KAPPA = Pairings(
    "kappa",
    "pairings κ",
    "How many random pairings of the rows a first-order estimate averages.",
    100,
    (1, 3, 10, 30, 100, "all"),
    low=1,
    high=MOST_PAIRINGS,
    is_size=True,
)
RESAMPLES = Number(
    "resamples",
    "resamples",
    "The bootstrap's resamples, for each interval.",
    100,
    (50, 100, 200, 400),
    low=50,
    high=10_000,
    is_size=True,
)
DRAWS = (setting.repeats(100, 25), setting.seed(SEED))


def pairings(kappa: Any) -> int | None:
    return None if kappa == "all" else kappa


def mean_intervals(comparison: Comparison) -> pd.DataFrame:
    """The mean estimate, and the mean of each end of its interval, over the repeats."""
    keys = ["method", "budget", "runs", "order", "input"]
    means = comparison.to_frame().groupby(keys, sort=False)[["estimate", "low", "high", "exact"]]
    table = means.mean().reset_index()
    interval = {trial.label: trial.interval for trial in comparison.trials}
    return table.assign(repeats=comparison.repeats, interval=table.method.map(interval))


def draw_mean_intervals(ax: Axes, rows: pd.DataFrame) -> None:
    """`rows` are one order at one budget, from `mean_intervals`."""
    names = list(rows.input.unique())
    centres = np.arange(len(names))
    for shift, (method, own) in zip((-0.17, 0.17), rows.groupby("method", sort=False), strict=True):
        colour, marker, _ = style.method_look(str(method))
        style.segments(ax, [centres + shift] * 2, (own.low, own.high), color=colour, lw=1.2)
        ax.plot(centres + shift, own.estimate, marker, color=colour, ms=4, label=method)
    style.mark_exact(ax, centres, own.exact.to_numpy(), 0.45, label=True)
    style.name_ticks(style.axes(ax), names, "pair" if rows.order.iloc[0] == "second" else "input")
    ax.set_ylabel(style.order_label(rows.order.iloc[0]))


def trials_of(comparison: Comparison, label: str) -> list[Trial]:
    return [trial for trial in comparison.trials if trial.label == label]


def length_ratio(ours: Sequence[Trial], theirs: Sequence[Trial], order: str) -> Measured:
    """Of the intervals' mean lengths, over all the indices and budgets."""
    lengths = (
        np.hstack([t.high[order] - t.low[order] for t in trials]) for trials in (ours, theirs)
    )
    return ratio(np.nanmean, *lengths)


def _worst_coverage(comparison: Comparison) -> str:
    """Of rep18a's first-order intervals, if it is clearly short of 95%."""
    trials, exact = trials_of(comparison, "rep18a"), comparison.exact_values("first")
    if np.isnan(exact).any():
        return ""
    covered: Array = np.concatenate(
        [
            (t.low["first"] - ROUNDING <= exact) & (exact <= t.high["first"] + ROUNDING)
            for t in trials
        ],
        axis=1,
    )
    shares = covered.mean(axis=0)
    size, k = np.unravel_index(shares.argmin(), shares.shape)
    if not measured(np.mean, covered[:, size, k], tests=shares.size).below(0.95):
        return ""
    return (
        f"rep18a's 95% bootstrap interval for {labels('first', comparison.names)[k]} holds the "
        f"exact value in only {shares.min():.0%} of the repeats at {trials[size].runs:,} runs"
    )


class Figure1(Experiment):
    """Mean estimates and bootstrap intervals of inputs and of pairs, by rep18a and by tis15."""

    name = "gilquin-fig1"
    claim = "At equal cost, rep18a's intervals are shorter than tis15's."
    stored_as = "gilquin-pairs"
    settings: ClassVar[Settings] = (
        ModelSetting(printed="ishigami", choices=USUAL, inputs=(2, 12)),
        SeveralLevels(
            help="The levels of each input, for each size of study. A study has 2q² runs.",
            printed=(9, 23, 31),
            choices=((9, 23, 31), (13, 23, 31), (5,), (7,), (9,), (13,), (23,), (31,), (53,)),
            most=4,
            arrays=2,  # tis15 spends half of its runs on hypercubes
        ),
        KAPPA,
        RESAMPLES,
        *DRAWS,
    )

    @property
    def budgets(self) -> list[int]:
        return [2 * q**2 for q in self.chosen.q]

    def contests(self) -> list[Contest]:
        c = self.chosen
        options = {"kind": "bootstrap", "resamples": c.resamples, "kappa": pairings(c.kappa)}
        methods, orders = ["rep18a", "tis15"], ("first", "second")
        return [Contest(c.model, methods, self.budgets, c.repeats, c.rng, options, orders)]

    def tabulate(self) -> pd.DataFrame:
        return mean_intervals(self.results[0])

    def draw(self) -> Figure:
        table, rows = self.table, len(self.budgets)
        widths = [1, 1 if len(self.results[0].names) <= 3 else 1.6]
        figure, panels = canvas.new_figure(rows, 2, height=1.6 + 2 * rows, width_ratios=widths)
        for budget, left, right in zip(self.budgets, panels[::2], panels[1::2], strict=True):
            for ax, order in (left, "first"), (right, "second"):
                draw_mean_intervals(ax, table[(table.budget == budget) & (table.order == order)])
                if budget != self.budgets[-1]:
                    ax.set(xlabel="", xticklabels=[])
            style.legend(left, f"{budget:,} runs")
        title = f"mean estimate and {table.interval[0]}, {self.chosen.repeats} repeats"
        figure.suptitle(f"{style.literal(self.model.name)}: {title}", fontsize=11)
        return figure

    def judge(self) -> Finding:
        ours, theirs = (trials_of(self.results[0], method) for method in ("rep18a", "tis15"))
        first, second = (length_ratio(ours, theirs, order) for order in ("first", "second"))
        return Finding(
            f"rep18a's intervals are {first.text(' times')} as long as tis15's for single inputs, "
            f"and {second.text(' times')} for pairs",
            all_of(first.below(1), second.below(1)),
            but=_worst_coverage(self.results[0]),
        )


class Figure2(Figure1):
    """The same comparison of rep18a and tis15, on a model with more inputs."""

    name = "gilquin-fig2"
    settings = printed_as(Figure1.settings, model="bratley")


class Table2(Figure1):
    """Mean bootstrap and asymptotic intervals of rep18a's first-order estimates."""

    name = "gilquin-table2"
    claim = "The bootstrap's intervals are shorter than the asymptotic ones."

    def contests(self) -> list[Contest]:
        (bootstrap,) = super().contests()
        extra = extra_runs(ASYMPTOTIC_ROWS, len(input_names(self.chosen.model)))
        options = {"kappa": pairings(self.chosen.kappa), "asymptotic_rows": ASYMPTOTIC_ROWS}
        return [
            replace(bootstrap, methods=["rep18a"], orders=("first",)),
            *(
                replace(
                    bootstrap,
                    methods=[("rep18a", {"n": budget // 2, "label": "rep18a"})],
                    budgets=[budget + extra],
                    options={"kind": "asymptotic", **options},
                    orders=("first",),
                )
                for budget in self.budgets
            ),
        ]

    def tabulate(self) -> pd.DataFrame:
        bootstrap, *asymptotic = map(mean_intervals, self.results)
        tables = [bootstrap.assign(kind="bootstrap")] + [
            rows.assign(kind="asymptotic", budget=budget)
            for rows, budget in zip(asymptotic, self.budgets, strict=True)
        ]
        table = pd.concat(tables, ignore_index=True)
        table["extra_runs"] = table.runs - table.budget
        table[["printed_low", "printed_high"]] = np.nan
        for (kind, budget), rows in table.groupby(["kind", "budget"]).groups.items():
            if self.chosen.model == "ishigami" and budget in PRINTED_TABLE[kind]:
                table.loc[rows, ["printed_low", "printed_high"]] = PRINTED_TABLE[kind][budget]
        return table.drop(columns=["method", "order", "runs"]).rename(columns={"budget": "runs"})

    def draw(self) -> Figure:
        table, names = self.table, self.results[0].names
        figure, panels = canvas.new_figure(1, len(self.budgets), height=3.8)
        ends = table[["low", "high", "printed_low", "printed_high"]].to_numpy()
        for ax, budget in zip(panels, self.budgets, strict=True):
            for variant, (kind, shift) in enumerate(
                {"bootstrap": -0.25, "asymptotic": 0.15}.items()
            ):
                rows = table[(table.runs == budget) & (table.kind == kind)]
                x, (colour, _, dashes) = (
                    np.arange(len(names)) + shift,
                    style.method_look("rep18a", variant),
                )
                look = {"marker": "_", "lw": 2, "ls": dashes, "color": colour, "label": kind}
                style.segments(ax, (x, x), (rows.low, rows.high), **look)
                label = "as printed" if variant and rows.printed_low.notna().any() else ""
                look = {"marker": ".", "lw": 1, "color": style.GREY, "label": label}
                style.segments(ax, [x + 0.12] * 2, (rows.printed_low, rows.printed_high), **look)
            style.mark_exact(ax, np.arange(len(names)), rows.exact.to_numpy(), 0.42, label=True)
            style.name_ticks(style.axes(ax), names)
            ax.set(ylim=(np.nanmin(ends) - 0.04, np.nanmax(ends) + 0.04))
            ax.set_ylabel("first-order index")
            style.legend(ax, f"{budget:,} runs", columns=2)
        figure.suptitle(
            f"Mean 95% intervals (both approximate) over {self.chosen.repeats} repeats. "
            f"The asymptotic ones take {table.extra_runs.max():,} extra runs.",
            fontsize=10,
        )
        return figure

    def judge(self) -> Finding:
        bootstrap, *asymptotic = self.results
        found = length_ratio(bootstrap.trials, [each.trials[0] for each in asymptotic], "first")
        return Finding(
            f"The bootstrap's intervals, for κ = {self.chosen.kappa}, are {found.text(' times')} "
            "as long as the asymptotic ones, which describe a single pairing",
            found.below(1),
            but=_worst_coverage(bootstrap),
        )
