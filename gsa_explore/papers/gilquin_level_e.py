"""Gilquin and others, section 4.3: Level E, here a reconstruction of it."""

import functools
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gsa_explore.core.indices import ORDERS, labels
from gsa_explore.models import Benchmark
from gsa_explore.models.nuclear_waste import RANGES, TIMES
from gsa_explore.papers import setting
from gsa_explore.papers.benchmarks import Levels, ModelSetting
from gsa_explore.papers.contests import Contest
from gsa_explore.papers.experiment import Experiment
from gsa_explore.papers.findings import Finding, Measured, all_of, measured
from gsa_explore.papers.gilquin import SEED
from gsa_explore.papers.setting import Chosen, Number, Setting, Settings
from gsa_explore.plots import canvas, style
from gsa_explore.plots.areas import stack
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import counted

STORED_STUDIES = 20
PAIRS_SHOWN = 19  # in the paper
MOST_BANDS = 28  # that a legend has room for
NAMES = tuple(RANGES)
V1, W, T, KI, KC = map(NAMES.index, ("v1", "W", "T", "kI", "kC"))
EARLY, MIDDLE = TIMES <= 1e5, (TIMES >= 3e5) & (TIMES <= 2e6)
DROP = int(np.argmax(TIMES == 2e5))
IDLE = 0.01  # an input whose total stays below this has no influence
# Ten studies of fifty times the paper's runs, which give a pair to about ±0.002.
CONVERGED = Contest("level_e", ["rep18a"], [2 * 509**2], 10, SEED, {"level": None}, ORDERS[:2])


@dataclass(frozen=True, kw_only=True)
class LevelE(ModelSetting):
    @property
    def range(self) -> str:
        return "level_e, or what models.level_e(...) returns for other constants"

    def _fault(self, model: Benchmark) -> str:
        is_like = tuple(model.problem.groups) == NAMES and np.array_equal(
            np.asarray(model.times), TIMES
        )
        return "" if is_like else "does not have Level E's inputs and times"


class OneOfTheRepeats(Number):
    def given(self, earlier: Chosen) -> Setting:
        return replace(self, high=earlier["repeats"], choices=self.choices[: earlier["repeats"]])


def rep18b_studies(chosen: Any, model: Any, orders: tuple[str, ...], **arguments: Any) -> Contest:
    budgets, options = [(len(NAMES) + 2) * chosen.q**2], {"level": None}
    return Contest(
        model, ["rep18b"], budgets, chosen.repeats, chosen.rng, options, orders, arguments
    )


def draw_areas(
    ax: Axes, values: Array, order: str, title: str, count: int = PAIRS_SHOWN, by: Any = None
) -> None:
    """`values` is `(times, indices)`. The `count` largest, in them or in `by`, have bands."""
    named, names = min(count, MOST_BANDS), labels(order, NAMES)
    stack(
        style.axes(ax), TIMES, values.T, names, named, count - named, None if by is None else by.T
    )
    style.log_axis(ax, "x")
    ax.set(xlabel="years", ylabel=f"{style.order_label(order)}, stacked")
    style.legend(ax, title, beside=True)


def chosen_pairs(second: Array, count: int = PAIRS_SHOWN) -> Array:
    """The pairs with the largest estimates over time, in one study's `(times, pairs)`."""
    return np.argsort(-second.mean(axis=0))[:count]


def at_its_highest(values: Array) -> Measured:
    """The mean of `(repeats, times)` at its highest, with an interval that allows for that."""
    each = [measured(np.mean, column, tests=values.shape[1]) for column in values.T]
    return Measured(*np.max(each, axis=0))


def lead_of_v1_and_w(indices: Array) -> Measured:
    """How far the lesser of the two is ahead of every other input, in `(repeats, inputs)`."""

    def lead(kept: Array) -> float:
        means = kept.mean(axis=0)
        return float(means[[V1, W]].min() - np.delete(means, [V1, W]).max())

    return measured(lead, indices)


class _OverTime(Experiment):
    stored_as = "gilquin-level-e"
    settings: ClassVar[Settings] = (
        LevelE(printed="level_e", choices=("level_e",)),
        Levels(
            help="The levels of each input. A study has 14q² runs.",
            printed=71,
            choices=(11, 16, 23, 31, 47, 71),
            in_class=23,
        ),
        setting.repeats(
            STORED_STUDIES,
            5,
            choices=(1, 5, 10, STORED_STUDIES),
            help="Independent studies. One is drawn, as in the paper; the finding uses them all.",
            is_ours=True,
        ),
        OneOfTheRepeats(
            "study",
            "study drawn",
            "Which of the repeats is drawn.",
            1,
            tuple(range(1, STORED_STUDIES + 1)),
            is_ours=True,
            low=1,
            high=10_000,
        ),
        setting.seed(SEED),
    )
    order: str

    def contests(self) -> list[Contest]:
        return [rep18b_studies(self.chosen, self.chosen.model, ORDERS)]

    @property
    def estimates(self) -> dict[str, Array]:
        """Each order is `(repeats, times, indices)`."""
        return self.results[0].trials[0].estimates

    @property
    def drawn(self) -> Array:
        return np.asarray(self.estimates[self.order][self.chosen.study - 1])

    @property
    def title(self) -> str:
        return f"rep18b, {self.results[0].trials[0].runs:,} runs"

    def tabulate(self) -> pd.DataFrame:
        names = labels(self.order, NAMES)
        return pd.DataFrame(
            {
                "model": self.model.name,
                "runs": self.results[0].trials[0].runs,
                "years": np.repeat(TIMES, len(names)),
                "order": self.order,
                "input": names * len(TIMES),
                "estimate": self.drawn.ravel(),
            }
        )

    def draw(self) -> Figure:
        figure, (ax,) = canvas.new_figure(height=4.4)
        draw_areas(ax, self.drawn, self.order, f"{style.literal(self.model.name)}: {self.title}")
        return figure

    def _and_in_all(self, words: str) -> str:
        repeats = self.chosen.repeats
        return f"; over all {repeats} studies, {words}" if repeats > 1 else ""


def _largest(over_time: Array) -> str:
    indices = over_time.mean(axis=0)
    return " and ".join(f"{NAMES[k]} {indices[k]:.2f}" for k in np.argsort(-indices)[:2])


class Figure6(_OverTime):
    """First-order indices of the Level E reconstruction over time, stacked."""

    name = "gilquin-fig6"
    claim = "v1 and W lead up to 100K years, and first-order indices never add up to over 0.25."
    order = "first"

    def judge(self) -> Finding:
        first = self.estimates["first"]
        early, most = first[:, EARLY].mean(axis=1), at_its_highest(first.sum(axis=2))
        return Finding(
            f"In this study the leaders up to 100K years are {_largest(self.drawn[EARLY])}, and "
            f"the sum is at most {self.drawn.sum(axis=1).max():.3f}"
            + self._and_in_all(f"the mean sum is at most {most.text(form='.3f')}"),
            all_of(lead_of_v1_and_w(early).above(0), most.below(0.25)),
        )


def _name_the_thickest_band(ax: Axes, values: Array, pairs: Array) -> None:
    bands = values[1, np.sort(pairs)].clip(min=0)
    k = bands.argmax()
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    name = labels("second", NAMES)[np.sort(pairs)[k]]
    ax.text(TIMES[1], bands[:k].sum() + bands[k] / 2, name, va="center", fontsize=9, bbox=box)


class Figure7(_OverTime):
    """The largest pairs in one study of Level E, beside their converged values."""

    name = "gilquin-fig7"
    claim = (
        "From 300K to 2M years, single inputs and these pairs explain about 75% of the variance."
    )
    misleads_in_class = True  # its bands are then pure noise
    settings = (
        *_OverTime.settings,
        Number(
            "pairs",
            "pairs shown",
            "How many of the 66 pairs are chosen, by their mean estimate over time.",
            PAIRS_SHOWN,
            (1, 2, 4, 8, 12, PAIRS_SHOWN, MOST_BANDS, 66),
            low=1,
            high=66,
        ),
    )
    order = "second"

    def contests(self) -> list[Contest]:
        return [*super().contests(), *([CONVERGED] if self.chosen.model == "level_e" else [])]

    @functools.cached_property
    def _reference(self) -> dict[str, Array]:
        """Studies with no part in the choice. For other constants, they are the other repeats."""
        if len(self.results) > 1:
            return self.results[1].trials[0].estimates
        if self.chosen.repeats == 1:
            raise ValueError(
                "With other constants, the pairs are checked on other repeats: give 2 or more."
            )
        return {o: np.delete(v, self.chosen.study - 1, 0) for o, v in self.estimates.items()}

    @property
    def _reference_name(self) -> str:
        return "converged values" if len(self.results) > 1 else "other repeats"

    def tabulate(self) -> pd.DataFrame:
        is_chosen = np.isin(range(self.drawn.shape[1]), chosen_pairs(self.drawn, self.chosen.pairs))
        return (
            super()
            .tabulate()
            .assign(
                chosen=np.tile(is_chosen, len(TIMES)),
                reference=self._reference["second"].mean(axis=0).ravel(),
            )
        )

    def draw(self) -> Figure:
        figure, (left, right) = canvas.new_figure(1, 2, height=4.6)
        count, reference = self.chosen.pairs, self._reference["second"].mean(axis=0)
        draw_areas(left, self.drawn, "second", f"One study: {self.title}", count)
        draw_areas(
            right, reference, "second", f"The same pairs: {self._reference_name}", count, self.drawn
        )
        left.get_legend().remove()  # type: ignore[union-attr]
        ends = np.array([left.get_ylim(), right.get_ylim()])
        for ax in left, right:
            ax.set_ylim(ends.min(), ends.max())
        right.set_ylabel("")
        _name_the_thickest_band(right, reference, chosen_pairs(self.drawn, min(count, MOST_BANDS)))
        return figure

    def judge(self) -> Finding:
        pairs = chosen_pairs(self.drawn, self.chosen.pairs)

        def explained(found: dict[str, Array]) -> Array:
            sums = found["first"].sum(axis=2) + found["second"][..., pairs].sum(axis=2)
            return np.asarray(sums[:, MIDDLE].mean(axis=1))

        seeming = explained(self.estimates)[self.chosen.study - 1]
        truly = measured(np.mean, explained(self._reference))
        reference = self._reference["second"].mean(axis=(0, 1))
        noise = int(np.sum(reference[pairs] < self.drawn.mean(axis=0)[pairs] / 2))
        return Finding(
            f"From 300K to 2M years, this study's first-order indices and its "
            f"{counted(len(pairs), 'chosen pair')} seem to explain {seeming:.0%} of the variance. "
            f"In the {self._reference_name} they explain {truly.text(form='.0%')}, and the largest "
            f"pair is {labels('second', NAMES)[reference.argmax()]}",
            truly.between(0.65, 0.85),
            f"noise makes up most of {counted(noise, 'band')}" if noise else "",
        )


class Figure8(_OverTime):
    """Total indices of the Level E reconstruction over time, stacked."""

    name = "gilquin-fig8"
    claim = "The totals rise sharply at 200K years, and T and kI have no influence."
    order = "total"

    def judge(self) -> Finding:
        total = self.estimates["total"]
        sums = total.sum(axis=2)
        rises = sums[:, DROP] - sums[:, DROP - 1]
        rise = measured(np.mean, rises)
        idle, leaching = (
            at_its_highest(total[..., inputs].reshape(len(total), -1)) for inputs in ([T, KI], [KC])
        )
        aside = f"kC, which it also calls idle, reaches a total of {leaching.text()}"
        return Finding(
            f"In this study the largest totals, averaged over time, are {_largest(self.drawn)}, "
            f"and from 100K to 200K years the sum changes by {rises[self.chosen.study - 1]:+.1f}"
            + self._and_in_all(
                f"it changes by {rise.text(form='+.1f')}, and the totals of T and kI are at most "
                f"{idle.value:.3f}"
            ),
            all_of(rise.above(0.5), idle.below(IDLE)),
            but=aside if leaching.above(IDLE) else "",
        )


@dataclass(frozen=True, eq=False)
class Studies:
    """Independent rep18b studies. Each order is `(studies, times, indices)`."""

    estimates: dict[str, Array]
    runs: int


@functools.cache
def studies(scale: str = "paper") -> Studies:
    """One small study, computed now; or twenty of the paper's size, from stored estimates."""
    experiment = Figure6(scale, repeats=1 if scale == "class" else STORED_STUDIES)
    return Studies(experiment.estimates, experiment.results[0].trials[0].runs)
