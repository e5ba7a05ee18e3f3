"""Lesson 14."""

import contextvars
import functools
import sys
import threading
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

import ipywidgets as widgets
import numpy as np

from gsa_explore import models, plots
from gsa_explore.comparison.entries import entries_of
from gsa_explore.comparison.repeats import compare
from gsa_explore.comparison.standings import STOPPED, Comparison, bias_margin
from gsa_explore.core.notes import ComparisonWarning
from gsa_explore.core.problem import Problem
from gsa_explore.core.samplers import SAMPLERS
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer, table_markup
from gsa_explore.explorers.ticks import Ticks
from gsa_explore.files.writing import csv_bytes, frame_rows
from gsa_explore.methods import METHODS, sobol_methods
from gsa_explore.plots import style
from gsa_explore.running.calling import Model
from gsa_explore.support.arrays import Array
from gsa_explore.support.browser import IN_BROWSER

OWN = "your own"
MOST_ENTRIES, MOST_BOXED = 12, 4
POINTS = {
    "default": "each method's own",
    "sobol": "Sobol'",
    "lhs": "Latin hypercube",
    "random": "random",
    "sobol-shift": "shifted Sobol'",
    "sobol-owen": "Owen's Sobol'",
    "sobol-shuffled": "shuffled Sobol'",
}
MODELS = {
    "ishigami": "Ishigami function, 3 inputs",
    "g_function": "g-function, 8 inputs",
    "bratley": "Bratley function, 6 inputs",
    "morokoff": "Morokoff function, 50 inputs",
    "radiative_forcing": "radiative forcing, 9 inputs",
    "level_e": "Level E, 12 inputs (slow)",
    "random_function": "a random function for each seed, 6 inputs",
    "flood": "the flood, 5 inputs",
}
RANKED_BY = {"first": "first-order indices", "total": "total indices", "second": "indices of pairs"}
BIAS_METHODS, BIAS_BUDGET, BIAS_REPEATS = ("rlhs", "fast"), 1000, (10, 20, 50, 100, 200, 400)
FLOOD, FIRST_SEED = models.flood(), 1


@functools.lru_cache(maxsize=4)
def _flood_errors(seed: int, repeats: int) -> dict[str, tuple[int, Array]]:
    """By method: its runs, and the errors of its first-order indices, `(repeats, inputs)`."""
    found = compare(
        FLOOD,
        BIAS_METHODS,
        budgets=[BIAS_BUDGET],
        repeats=repeats,
        level=None,
        rng=seed,
        progress=False,
    )
    exact = found.exact_values("first")
    return {t.method: (t.runs, (t.estimates["first"] - exact)[:, 0]) for t in found.trials}


class MeanErrors(NamedTuple):
    repeats: int
    runs: dict[str, int]
    means: dict[str, Array]
    margins: dict[str, float]  # empty unless they are asked for


class BiasOrLuck(Explorer):
    """Two methods' errors on the flood, averaged over the repeats.

    Parameters
    ----------
    repeats : int
        The control "repeats": 10, 20, 50, 100, 200 or 400.
    seed : int
        Each seed gives another random draw.
    show_margin : bool
        The control "show the margin of luck".

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.BiasOrLuck(repeats=10)
    """

    slow_controls = ("seed",)
    margins: ClassVar = {"left": 0.11}

    def make_controls(self) -> dict[str, Any]:
        return {
            "repeats": controls.steps("repeats", 10, BIAS_REPEATS),
            "seed": controls.seed(FIRST_SEED),
            "show_margin": controls.checkbox("show the margin of luck", False),
        }

    def compute(self, repeats: int, seed: int, show_margin: bool) -> MeanErrors:
        # All the repeats are run once, so that the slider only averages them. A student who tries
        # other seeds at the fewest repeats need not wait for the rest.
        is_glance = seed != FIRST_SEED and repeats == min(BIAS_REPEATS)
        found = _flood_errors(seed, repeats if is_glance else max(BIAS_REPEATS))
        return MeanErrors(
            repeats,
            {name: runs for name, (runs, _) in found.items()},
            {name: errors[:repeats].mean(axis=0) for name, (_, errors) in found.items()},
            {name: bias_margin(e[:repeats]) for name, (_, e) in found.items() if show_margin},
        )

    def draw(self, data: MeanErrors) -> str:
        names, said = FLOOD.problem.names, []
        edges = [-1, len(names)]
        reach = 1.05 * max(0.04, *abs(np.ravel([*data.means.values()])), *data.margins.values())
        for ax, (name, mean) in zip(self.axes, data.means.items(), strict=True):
            look, title = style.method_look(name), METHODS[name].plain_name
            ax.plot(mean, look.marker, color=look.colour, ms=8, label="mean error", zorder=3)
            ax.plot(edges, [0, 0], color="black", dashes=(2, 1), lw=1.3, label="no bias")
            largest = f"{title}: largest bias {abs(mean).max():.4f}"
            if margin := data.margins.get(name):
                ax.fill_between(edges, -margin, margin, color="#ddd", lw=0, label="margin of luck")
                largest += f", margin {margin:.4f}"
            ax.set(ylabel="estimate − exact first-order index", ylim=(-reach, reach))
            style.name_ticks(style.axes(ax), names)
            style.legend(ax, f"{title}: {data.repeats} repeats of {data.runs[name]:,} runs")
            said.append(f"{largest}.")
        return " ".join(said)


class Arena(Explorer):
    """Methods against each other: error against model runs, and the spread at the largest budget.

    Parameters
    ----------
    model : callable or str, optional
        A function of your own to add to the menu, or the name of a benchmark that is in it.
    problem : Problem, optional
        The inputs of your function.
    methods : tuple
        The control "methods": names, and any methods of your own that `compare` would take.
    samplers : tuple
        The control "samplers".
    budgets : tuple
        The control "budgets": 250, 1000, 4000, 16000 or 64000.
    order : str
        The control "rank by": "first", "total" or "second".
    repeats : int
        The control "repeats": 5, 10, 20, 50 or 100.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.Arena(methods=("ia", "rlhs"), budgets=(250,), repeats=5)
    """

    rows, panels, height = 2, 1, 6.4
    if_runs_fail = "Mend the model, or narrow its inputs, so that every run gives a number."
    margins: ClassVar = {"right": 0.61, "top": 0.95, "bottom": 0.08, "hspace": 0.35}

    def __init__(
        self, model: Model | str | None = None, problem: Problem | None = None, **settings: Any
    ):
        if isinstance(model, str):
            settings["model"], model = model, None
        self.own = model, problem
        self.guests: dict[str, Any] = {}  # the reader's own methods, by label
        self._stop, self._working = threading.Event(), threading.Lock()
        self._bar = widgets.FloatProgress(max=1, description="progress")
        self._table = widgets.HTML(layout={"max_width": "100%", "overflow": "auto"})
        self.thread: threading.Thread | None = None
        self._raced: dict[str, Any] = {}  # the settings of the results on show
        self._is_wanted = model is None  # a function of the user's own may be slow
        super().__init__(**settings)
        self.widget.children += (self._table,)

    def _entered(self, method: Any) -> str:
        """The value of its tick box."""
        if isinstance(method, str):
            return method
        (entry,) = entries_of([method], {})
        if entry.label in METHODS or self.guests.setdefault(entry.label, method) != method:
            raise ValueError(f"Two methods are labelled {entry.label!r}. Give one another name.")
        return entry.label

    def set(self, **settings: Any) -> None:
        """Move several controls. A method of your own gets a tick box.

        Parameters
        ----------
        **settings
            Their new values, by name.
        """
        if isinstance(settings.get("methods"), list | tuple):
            settings["methods"] = tuple(map(self._entered, settings["methods"]))
            if self.guests.keys() - (ticks := self.controls["methods"]).boxes.keys():
                ticks.offer(self._families(), ticks.value)
        super().set(**settings)

    def _families(self) -> dict[str, dict[str, str]]:
        families: dict[str, dict[str, str]] = {}
        for name, method in sobol_methods().items():
            families.setdefault(method.family, {})[name] = method.plain_name
        for label in self.guests:
            families.setdefault("Your own", {})[label] = label
        return families

    def make_controls(self) -> dict[str, Any]:
        points = {name: POINTS.get(name, name) for name in ("default", *SAMPLERS)}
        budgets = {runs: f"{runs:,} runs" for runs in (250, 1000, 4000, 16_000, 64_000)}
        names = [*models.BY_NAME] if self.own[0] is None else [OWN, *models.BY_NAME]
        return {
            "methods": Ticks(self._families(), ("saltelli", "ia", "rep18a", "rbd")),
            "samplers": Ticks({"Points": points}, ("default",), across=True),
            "budgets": Ticks({"Budgets": budgets}, (250, 1000, 4000), across=True),
            "model": controls.menu("model", [(MODELS.get(n, n), n) for n in names], names[0]),
            "order": controls.menu("rank by", [(v, k) for k, v in RANKED_BY.items()], "first"),
            "repeats": controls.steps("repeats", 20, [5, 10, 20, 50, 100]),
            "seed": controls.seed(),
        }

    def make_buttons(self) -> dict[str, Any]:
        buttons = {
            "run": controls.button("Run", self.start),
            "stop": controls.button("Stop", self._stop.set),
        }
        buttons["stop"].disabled = not _can_work_in_the_background()
        return buttons | {"progress": self._bar}

    def refresh(self) -> None:
        if self._is_wanted:
            self._is_wanted = False
            self.run()
        elif not self._working.locked():
            self._say_if_out_of_date()

    def _say_if_out_of_date(self) -> None:
        if self.settings == self._raced:
            self._say("")
        else:
            earlier = "The results below are of earlier settings. " if self.data else ""
            self._say(f"{earlier}Press Run to compare with these settings.")

    def run(self) -> None:
        if self._working.acquire(blocking=False):
            try:
                self._stop.clear()
                settings = self.settings  # the reader may change them meanwhile
                with self.busy(), self.reporting():
                    self.show(self.compute(**settings))
                    self._raced = settings
                if self.settings != settings:
                    self._say_if_out_of_date()
            finally:
                self._working.release()

    def start(self) -> None:
        """Run in the background, so that the kernel can hear the Stop button."""
        if not _can_work_in_the_background():
            return self.run()
        # ipykernel 7.0 sends nothing from a thread that lacks the context of the click.
        context = contextvars.copy_context()
        self.thread = threading.Thread(target=context.run, args=[self.run], daemon=True)
        self.thread.start()

    def close(self) -> None:
        self._stop.set()
        super().close()

    def compute(
        self,
        methods: tuple[str, ...],
        samplers: tuple[str, ...],
        budgets: tuple[int, ...],
        model: str,
        order: str,
        repeats: int,
        seed: int,
    ) -> tuple[Comparison, str, str]:
        if not (methods and samplers and budgets):
            raise ValueError("Tick at least one method, one kind of points and one budget.")
        entries: dict[str, Any] = {}
        for name in methods:
            if name in self.guests:
                entries[name] = self.guests[name]
                continue
            options = METHODS[name].options
            for sampler in samplers if "sampler" in options else ["default"]:
                chosen: dict[str, Any] = {} if sampler == "default" else {"sampler": sampler}
                label = ", ".join([name, *chosen.values()])
                chosen |= (
                    {"second_order": True}
                    if order == "second" and "second_order" in options
                    else {}
                )
                entries[label] = name, {"label": label, **chosen}
        if len(entries) > MOST_ENTRIES:
            raise ValueError(
                f"That makes {len(entries)} contestants, and {MOST_ENTRIES} fit the picture."
            )
        function, problem = self.own if model == OWN else (models.BY_NAME[model](), None)
        if model == "random_function":
            function = models.random_function(rng=seed)
        assert function is not None
        try:
            # These are listed under the table, where they stay with their contest.
            with warnings.catch_warnings(action="ignore", category=ComparisonWarning):
                comparison = compare(
                    function,
                    list(entries.values()),
                    problem=problem,
                    budgets=budgets,
                    repeats=repeats,
                    rng=seed,
                    reference=30 * max(budgets),
                    resamples=100,
                    progress=lambda share: setattr(self._bar, "value", round(share, 2)),
                    stop=self._stop.is_set,
                )
        except ValueError:
            raise
        except Exception as error:
            raise ValueError(f"The comparison raised {type(error).__name__}: {error}.") from None
        self.ranking = comparison.ranking(order, common_cost=True)
        return comparison, order, getattr(function, "name", "Your model")

    def draw(self, data: tuple[Comparison, str, str]) -> str:
        (comparison, order, name), (top, bottom) = data, self.axes
        giving = [trial for trial in comparison.trials if order in trial.estimates]
        budget, output = comparison.largest_budget(order), len(giving[0].outputs) // 2
        best = self.ranking.iloc[0]
        shown = f", output {giving[0].outputs[output]}" if len(giving[0].outputs) > 1 else ""
        relabelled = (replace(t, label=_plain(t.label)) for t in comparison.trials)
        plain = replace(comparison, trials=tuple(relabelled))

        plots.convergence(plain, order=order, output=output, ax=top)
        cost = f"common cost, {best.common_runs:,} runs"
        top.axvline(best.common_runs, color="black", ls=":", lw=1.2, label=cost)
        style.legend(top, style.literal(f"{name}{shown}, {plain.repeats} repeats"), beside=True)
        largest = (-comparison.exact_values(order)[output]).argsort(kind="stable")[:MOST_BOXED]
        plots.boxplots(
            plain, order=order, budget=budget, output=output, inputs=sorted(largest), ax=bottom
        )
        style.legend(bottom, f"The estimates at a budget of {budget:,} runs", beside=True)

        title = f"{name}, ranked by {RANKED_BY[order]}"
        if comparison.was_stopped:
            title += f". Stopped early: every method had finished the budget of {budget:,} runs"
        notes = _absent(comparison, order, self.advised)
        self._table.value = table_markup(title, _standings(self.ranking), notes)
        against = (
            f" Errors are measured against {comparison.reference}." if comparison.reference else ""
        )
        return (
            f"{title}. At {best.common_runs:,} runs each, {_plain(best.method)} comes first in "
            f"{best.chance_best:.0%} of resamples of the repeats.{against}"
        )

    def words_shown(self) -> str:
        return super().words_shown() + str(self._table.value)

    def prompt(self) -> str:
        if self.data and self.data[0].was_stopped:
            return "Stopped early. The ranking is at the largest budget that every method finished."
        if self.data and _absent(self.data[0], self.data[1]):
            return "Some methods are missing. The notes under the table say why."
        return ""

    def files(self, data: tuple[Comparison, str, str]) -> dict[str, bytes]:
        comparison, order, name = data
        ranking, summary = self.ranking.assign(order=order), comparison.summary()
        return {
            "ranking.csv": csv_bytes(frame_rows(ranking.assign(model=name))),
            "summary.csv": csv_bytes(frame_rows(summary.assign(model=name))),
            "arena.png": self.png,
        }


def _can_work_in_the_background() -> bool:
    """A browser's Python has no threads, and Colab does not show what one draws."""
    return not IN_BROWSER and "google.colab" not in sys.modules


def _plain(label: str) -> str:
    """A contestant's label, such as "ia, lhs", in the words of the tick boxes."""
    name, _, points = (label, "", "") if label in METHODS else label.rpartition(", ")
    if name not in METHODS or (points and points not in SAMPLERS):
        return label  # the reader's own
    return METHODS[name].plain_name + (f", {POINTS.get(points, points)}" if points else "")


def _shown(form: str, *numbers: float) -> str:
    return form.format(*numbers) if np.isfinite(numbers).all() else "–"


def _standings(ranking: Any) -> Any:
    import pandas as pd

    rows = [
        {
            "method": _plain(row.method),
            "in code": row.method,
            "runs spent": f"{row.runs:,}",
            f"RMSE at {row.common_runs:,} runs": _shown("{:.2g}", row.common_rmse)
            + (" (extrapolated)" if row.common_from == "extrapolated" else ""),
            "rank": " to ".join(map(str, sorted({row.rank_low, row.rank_high}))),
            "chance best": f"{row.chance_best:.0%}",
            "slope": _shown("{:.2f}", row.slope),
            "largest bias": _shown("{:.4f} ± {:.4f}", row.largest_bias, row.bias_margin),
            "coverage": _shown("{:.0%}", row.coverage),
        }
        for row in ranking.itertuples()
    ]
    return pd.DataFrame(rows)


def _absent(comparison: Comparison, order: str, advised: Callable[[str], str] = str) -> list[str]:
    """One note for each contestant and reason. A budget that is too small covers those below."""
    lacking = {t.label for t in comparison.trials if order not in t.estimates}
    notes = [f"{_plain(label)}: gives no {RANKED_BY[order]}." for label in sorted(lacking)]
    broken = {
        t.label for t in comparison.trials if not np.isfinite(t.estimates.get(order, 0)).all()
    }
    notes += [
        f"{_plain(label)}: some of its estimates are not numbers." for label in sorted(broken)
    ]
    missed: dict[tuple[str, bool], dict[int, str]] = {}
    for label, budget, why in comparison.skipped:
        missed.setdefault((label, why == STOPPED), {})[budget] = why
    for (label, _), reasons in missed.items():
        budgets = " to ".join(f"{budget:,}" for budget in sorted({min(reasons), max(reasons)}))
        notes.append(f"{_plain(label)} at {budgets}: {advised(reasons[max(reasons)])}")
    return notes
