"""A figure as an experiment: its settings, its contests, its table, its picture and its finding."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, ClassVar

import pandas as pd
from matplotlib.figure import Figure

from gsa_explore.comparison.standings import Comparison
from gsa_explore.models import Benchmark
from gsa_explore.papers import stored
from gsa_explore.papers.benchmarks import benchmark
from gsa_explore.papers.contests import Contest, Cost, duration
from gsa_explore.papers.findings import Finding
from gsa_explore.papers.setting import Number, Setting, Settings
from gsa_explore.plots import style
from gsa_explore.support.errors import SizeError, listing, one_of
from gsa_explore.support.memory import require_memory

SCALES = ("class", "paper")
MOST_REMEMBERED = 40

EXPERIMENTS: dict[str, type["Experiment"]] = {}
# Figures that show the same contest compute it once.
_RECENT: dict[tuple[str | None, int], Comparison] = {}


class Experiment(ABC):
    """A subclass with a `name` is a figure, and its docstring is the caption.

    `chosen` has the value of each setting as an attribute. Making an experiment checks them, and
    runs nothing; `results` then holds a `Comparison` for each of its `contests`.
    """

    name: ClassVar[str]
    claim: ClassVar[str] = ""  # none, for an illustration
    settings: ClassVar[Settings]
    stored_as: ClassVar[str] = ""  # the file that holds its contests at the printed setting
    misleads_in_class: ClassVar[bool] = False  # then class scale too draws on that file, if it can
    is_ours: ClassVar[bool] = False  # and in no paper

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            EXPERIMENTS[cls.name] = cls

    def contests(self) -> list[Contest]:
        return []

    @abstractmethod
    def tabulate(self) -> pd.DataFrame: ...

    @abstractmethod
    def draw(self) -> Figure: ...

    @abstractmethod
    def judge(self) -> Finding: ...

    def __init__(self, scale: str = "class", /, **given: Any):
        for name in given:
            one_of(f"setting of {self.name},", name, [each.name for each in self.settings])
        self.scale, self._given = one_of("scale", scale, SCALES), given
        self.progress: Callable[[float], None] | bool | None = None
        self._choose(small=scale == "class" and not self.misleads_in_class)
        if scale == "class" and self.misleads_in_class and None in self._stored:
            self._choose(small=True)

    def _choose(self, small: bool) -> None:
        self.values: dict[str, Any] = {}
        self.offered: dict[str, Setting] = {}
        for declared in self.settings:
            setting = self.offered[declared.name] = declared.given(self.values)
            usual = setting.in_class if small and setting.in_class else setting.printed
            self.values[setting.name] = setting.checked(self._given.get(setting.name, usual))
        self.chosen = SimpleNamespace(**self.values)
        self._contests = self.contests()
        self._stored = [stored.find(self.stored_as, contest) for contest in self._contests]

    @classmethod
    def caption(cls) -> str:
        return " ".join((cls.__doc__ or "").split())

    @property
    def model(self) -> Benchmark:
        return benchmark(self.chosen.model)

    @property
    def changes(self) -> dict[str, Any]:
        """The values that are not the printed ones."""
        printed = {each.name: each.printed for each in self.settings}
        return {name: value for name, value in self.values.items() if value != printed[name]}

    @functools.cached_property
    def _costs(self) -> list[Cost]:
        pairs = zip(self._contests, self._stored, strict=True)
        return [Cost() if found else contest.cost() for contest, found in pairs]

    @property
    def cost(self) -> Cost:
        """Of what is not stored."""
        return sum(self._costs, Cost())

    def check_cost(self, most_seconds: float, remedy: str = "") -> None:
        cost = self.cost
        sizes = [each.name for each in self.settings if isinstance(each, Number) and each.is_size]
        advice = f"Lower {' or '.join(sizes)}"
        if cost.seconds > most_seconds:
            raise SizeError(
                f"These settings of {self.name} take {cost.runs:,} model runs and about "
                f"{duration(cost.seconds)}, and the limit is {duration(most_seconds)}. "
                f"{advice}{remedy}."
            )
        require_memory(cost.numbers, f"The estimates from {cost.runs:,} model runs", f"{advice}.")

    @functools.cached_property
    def results(self) -> list[Comparison]:
        shares = [cost.seconds / (self.cost.seconds or 1) for cost in self._costs]
        return [
            found or self._computed(contest, sum(shares[:k]), shares[k])
            for k, (contest, found) in enumerate(zip(self._contests, self._stored, strict=True))
        ]

    def _computed(self, contest: Contest, done: float, share: float) -> Comparison:
        key, show = (contest.key, contest.repeats), self.progress
        found = _RECENT.pop(key, None) or contest.run(
            (lambda part: show(done + share * part)) if callable(show) else show
        )
        if contest.key:
            _RECENT[key] = found
        if len(_RECENT) > MOST_REMEMBERED:
            del _RECENT[next(iter(_RECENT))]
        return found

    @property
    def runs(self) -> int:
        """Of the model, in all the repeats, whether they were stored or not."""
        return sum(each.repeats * trial.runs for each in self.results for trial in each.trials)

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        return self.tabulate()

    @functools.cached_property
    def _judged(self) -> Finding:
        return self.judge()

    @property
    def holds(self) -> bool | None:
        return self._judged.holds

    @property
    def finding(self) -> str:
        whose = "our" if self.is_ours else "the paper's"
        return self._judged.text(whose if self.claim else None)

    def picture(self) -> Figure:
        """With a line that says how it departs from the paper, so that a copy says so too."""
        figure = self.draw()
        if departures := self.departures():
            figure.supxlabel(style.literal(departures), fontsize=9, color="#555555", wrap=True)
        return figure

    def departures(self) -> str:
        smaller, changed = [], []
        for name, value in self.changes.items():
            setting = self.offered[name]
            words = f"{name} = {style.shortened(setting.shown(value), 40)}"
            if setting.in_class is not None and value == setting.in_class:
                smaller.append(f"{words} in place of {setting.shown(setting.printed)}")
            else:
                changed.append(words)
        parts = {"Class scale": smaller, "Changed": changed}
        return " ".join(f"{kind}: {listing(words)}." for kind, words in parts.items() if words)


def stored_contests() -> dict[str, list[Contest]]:
    """What each file of stored estimates should hold."""
    files: dict[str, dict[str | None, Contest]] = {}
    for kind in EXPERIMENTS.values():
        if kind.stored_as:
            printed = {contest.key: contest for contest in kind("paper").contests()}
            files.setdefault(kind.stored_as, {}).update(printed)
    return {name: list(contests.values()) for name, contests in files.items()}
