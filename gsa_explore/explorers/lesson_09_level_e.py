"""Lesson 09."""

from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore import models
from gsa_explore.core.indices import ORDERS, labels
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.models.nuclear_waste import TIMES
from gsa_explore.papers import gilquin_level_e as paper
from gsa_explore.plots import style
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import counted

TIME_LABELS = [style.plain_number(time) for time in TIMES]
WATCHED = TIME_LABELS.index("50K")
SPEEDS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1)  # m/yr
FLOWS = {"100K m³/yr": 1e5, "1M m³/yr": 1e6, "10M m³/yr": 1e7}
LOWEST_DOSE = 1e-12  # Sv/yr: the foot of the picture


class DoseCurve(Explorer):
    """The dose over time in the Level E reconstruction: your run, among 40 random ones.

    Parameters
    ----------
    v1 : float
        The control "water speed v1": steps from 0.001 to 0.1.
    l1 : int
        The control "length l1 (m)": from 100 to 500.
    RC1 : int
        The control "retention RC1": from 3 to 30.
    W : float
        The control "stream flow W": 100000, 1e+06 or 1e+07.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.DoseCurve(v1=0.02)
    """

    panels = 1

    def __init__(self, **settings: Any):
        self.model = models.level_e()
        self.others = self.model(
            self.model.problem.transform(np.random.default_rng(0).random((40, 12)))
        )
        super().__init__(**settings)

    def make_controls(self) -> dict[str, Any]:
        return {
            "v1": controls.steps("water speed v1", 0.02, {f"{v} m/yr": v for v in SPEEDS}),
            "l1": controls.slider("length l1 (m)", 300, 100, 500, 20),
            "RC1": controls.slider("retention RC1", 8, 3, 30),
            "W": controls.steps("stream flow W", 1e6, FLOWS),
        }

    def compute(self, **chosen: float) -> Array:
        medians = self.model.problem.transform(np.full(12, 0.5))
        return self.model([chosen.get(n, m) for n, m in zip(paper.NAMES, medians, strict=True)])

    def draw(self, data: Array) -> str:
        ax, floor = style.axes(self.axes[0]), LOWEST_DOSE / 10
        gaps = np.pad(self.others.clip(min=floor), ((0, 0), (0, 1)), constant_values=np.nan)
        years = np.tile([*TIMES, np.nan], len(gaps))
        ax.plot(years, gaps.ravel(), color="#c8c8c8", lw=0.7, label="40 random runs")
        ax.plot(TIMES, data.clip(min=floor), "o-", color=style.BLUE, ms=3, label="your run")
        ax.axvline(TIMES[WATCHED], color="black", ls="--", lw=1, label="50K years")
        ax.set(xlabel="years", ylabel="dose (Sv/yr)", xlim=TIMES[[0, -1]])
        ax.set_ylim(LOWEST_DOSE, 5e-5)
        style.log_axis(ax, "x")
        style.log_axis(ax, "y")
        style.legend(ax, self.model.name)
        dose = f"{data[WATCHED]:.1e}" if data[WATCHED] > LOWEST_DOSE else f"below {LOWEST_DOSE}"
        return f"Your run's dose at 50K years is {dose} Sv/yr."


class Moment(NamedTuple):
    order: str
    time: int
    values: Array  # (times, indices)
    title: str


class IndicesOverTime(Explorer):
    """Stacked indices of the Level E reconstruction over time, with one moment marked.

    Parameters
    ----------
    time : int
        The control "years": steps from 0 to 25.
    order : str
        The control "show": "first", "second" or "total".
    study : str
        The control "study".

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.IndicesOverTime(time=3)
    """

    panels, height = 1, 4.0
    margins: ClassVar = {"right": 0.74, "top": 0.91}
    slow_controls = ("order", "study")  # they lay out a long legend anew

    def make_controls(self) -> dict[str, Any]:
        studies = ["mean of all", *map(str, range(1, paper.STORED_STUDIES + 1))]
        orders = [(style.order_label(order), order) for order in ORDERS]
        return {
            "time": controls.steps("years", 3, {name: k for k, name in enumerate(TIME_LABELS)}),
            "order": controls.menu("show", orders, "first"),
            "study": controls.menu("study", studies),
        }

    def compute(self, time: int, order: str, study: str) -> Moment:
        stored = paper.studies()
        each, runs = stored.estimates[order], f"{stored.runs:,} runs"
        if study.isdigit():
            return Moment(order, time, each[int(study) - 1], f"study {study}, {runs}")
        return Moment(order, time, each.mean(axis=0), f"mean of {len(each)} studies of {runs}")

    def draw(self, data: Moment) -> str:
        title, bands = f"Level E (reconstruction): {data.title}", len(paper.NAMES)
        paper.draw_areas(self.axes[0], data.values, data.order, title, bands)
        self.axes[0].axvline(TIMES[data.time], color="black", ls="--", lw=1.5)
        now, names = data.values[data.time], labels(data.order, paper.NAMES)
        largest = ", ".join(f"{names[k]} {now[k]:.3f}" for k in np.argsort(-now)[:4])
        return f"At {TIME_LABELS[data.time]} years the sum is {now.sum():.2f}. Largest: {largest}."


class Selection(NamedTuple):
    kept: int
    selected: Array
    retested: Array
    all_pairs: Array
    shows_retest: bool = True


class LargestPairs(Explorer):
    """The variance that single inputs and one study's largest pairs seem to explain.

    Parameters
    ----------
    count : int
        The control "pairs chosen": from 1 to 66.
    study : int
        The control "study number": from 1 to 20.
    clip : str
        The control "negative values": "kept" or "set to zero".
    again : bool
        The control "measure them again".

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.LargestPairs(count=19)
    """

    panels = 1

    def make_controls(self) -> dict[str, Any]:
        return {
            "count": controls.slider("pairs chosen", paper.PAIRS_SHOWN, 1, 66),
            "study": controls.slider("study number", 5, 1, paper.STORED_STUDIES),
            "clip": controls.menu("negative values", ["kept", "set to zero"]),
            "again": controls.checkbox("measure them again", False),
        }

    def compute(self, count: int, study: int, clip: str, again: bool = False) -> Selection:
        first, second = (paper.studies().estimates[order] for order in ("first", "second"))
        own = second[study - 1]
        chosen = paper.chosen_pairs(own, count)
        kept = own[:, chosen].clip(min=0 if clip == "set to zero" else None, max=np.inf)
        other_first, other_second = (
            np.delete(v, study - 1, 0).mean(axis=0) for v in (first, second)
        )
        alone = other_first.sum(axis=1)
        return Selection(
            count,
            first[study - 1].sum(axis=1) + kept.sum(axis=1),
            alone + other_second[:, chosen].sum(axis=1),
            alone + other_second.sum(axis=1),
            again,
        )

    def draw(self, data: Selection) -> str:
        ax = style.axes(self.axes[0])
        ax.plot(
            TIMES, data.selected, "s-", color=style.RED, ms=4, label="in the study that chose them"
        )
        said = (
            f"Averaged over the 26 times, they explain {data.selected.mean():.0%} of the variance "
            "in the study that chose them."
        )
        if data.shows_retest:
            again = "same pairs, other studies"
            ax.plot(TIMES, data.retested, "o-", color=style.BLUE, ms=4, label=again)
            ax.plot(TIMES, data.all_pairs, "--", color="black", lw=1, label="all 66, other studies")
            said += f" In the other studies they explain {data.retested.mean():.0%}."
        ax.set(xlabel="years", ylabel="first order + chosen pairs", xlim=TIMES[[0, -1]])
        ax.set_ylim(min(0, data.selected.min() - 0.05), max(1, data.selected.max() + 0.05))
        style.log_axis(ax, "x")
        runs = paper.studies().runs
        kept = counted(data.kept, "pair")
        style.legend(ax, f"Level E (reconstruction): {kept}, {runs:,} runs a study")
        return said
