"""Any figure of the papers, with its settings as controls and its finding under it."""

import html
import secrets
import time
from typing import Any

import ipywidgets as widgets

from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer
from gsa_explore.explorers.number_boxes import MARK
from gsa_explore.files.typed import numbers_meant
from gsa_explore.papers.catalogue import PaperFigure, experiment_named, finished
from gsa_explore.papers.experiment import EXPERIMENTS, Experiment
from gsa_explore.papers.setting import Number, Numbers, Seed, Setting
from gsa_explore.plots import canvas
from gsa_explore.support.errors import one_of

QUICK = 1.0  # seconds: a change that would take longer is made at class scale
BEARABLE, MOST_SECONDS = 10, 30


class PaperExperiment(Explorer):
    """A figure of the papers, which opens at its printed setting.

    `data` is the `PaperFigure` on show. A change that would take over a second is made at class
    scale, which moves the controls too, and one over 30 s is refused. Figures that share their
    estimates share a menu, `figure`.

    Parameters
    ----------
    name : str
        One of `papers.names()`.
    **settings
        Whatever `papers.figure` takes. A value that a control lacks is added to it.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.explorers.PaperExperiment("azzini-fig3", f0=0).data.holds
    False
    """

    is_slow = True

    def __init__(self, name: str, **settings: Any):
        self._kind = experiment_named(name)
        self._declared = {each.name: each for each in self._kind.settings}
        self._moved: set[str] = set()  # by the reader, since the picture was drawn
        self._chosen: set[str] = set()  # and since going back to the paper
        self._png, self._progress_shown = b"", 0.0
        super().__init__(**settings)

    @property
    def name(self) -> str:
        return str(self.settings.get("figure", self._kind.name))

    @property
    def description(self) -> str:
        return self.data.caption if self.data else self._kind.caption()

    def make_controls(self) -> dict[str, widgets.Widget]:
        made = {name: _control(setting) for name, setting in self._declared.items()}
        alike = [name for name, each in EXPERIMENTS.items() if each.settings is self._kind.settings]
        if len(alike) > 1:
            made["figure"] = controls.menu("show", alike, self._kind.name)
        return made

    def make_buttons(self) -> dict[str, widgets.Widget]:
        return {
            "draw": controls.button("New random draw", self.new_draw),
            "paper": controls.button("Back to the paper", self.reset),
        }

    def make_reset(self) -> None:
        """That is "Back to the paper"."""

    def prompt(self) -> str:
        return f"{MARK} marks the printed setting, or ours where the paper gives none."

    def new_draw(self) -> None:
        seeds = self.controls["rng"].max + 1
        with self.busy():
            self.set(rng=(self.settings["rng"] + 1 + secrets.randbelow(seeds - 1)) % seeds)

    def reset(self) -> None:
        printed = {name: setting.printed for name, setting in self._declared.items()}
        with self.busy():
            self.set(**printed, **{"figure": self._kind.name} if "figure" in self.controls else {})
        self._chosen = set()

    def set(self, **settings: Any) -> None:
        """Move several controls, and draw once. If one value is refused, none is moved."""
        values = self.settings | settings
        for name in settings:
            one_of("control", name, self.controls)
        if "figure" in values:
            one_of("figure", values["figure"], self.controls["figure"].options)
        for name, declared in self._declared.items():
            if name in settings:
                values[name] = declared.given(values).checked(values[name])
        self._show(values)
        self._moved = set(settings)
        self.refresh()

    def _on_typed(self, name: str, text: str) -> None:
        """A slider here also takes the numbers between its stops."""
        if not (numbers := numbers_meant(text.replace(MARK, ""))):
            return super()._on_typed(name, text)
        setting = self._declared[name].given(self.settings)
        value = next(filter(setting.allows, numbers), numbers[0])
        if not setting.allows(value):
            return self._say(f"“{setting.label}” takes {setting.range}, and not “{text[:40]}”.")
        with self.busy():
            self.set(**{name: value})

    def try_out(self, settings: dict[str, Any]) -> None:
        values = {name: settings[name] for name in self._declared}
        self._experiment(values).check_cost(BEARABLE)

    def _on_change(self, change: Any) -> None:
        if not self._paused:
            self._moved = {name for name, each in self.controls.items() if each is change.owner}
        super()._on_change(change)

    def _show(self, values: dict[str, Any]) -> None:
        """Move the controls, and let each offer what suits the others."""
        with self._pausing():
            for name, value in values.items():
                control = self.controls[name]
                if isinstance(setting := self._declared.get(name), Seed):
                    control.max = max(control.max, value)
                elif setting:
                    options = _options(setting.given(values), setting.printed, value)
                    if tuple(control.options) != options:
                        control.options = options
                control.value = value

    def compute(self, figure: str = "", **values: Any) -> PaperFigure:
        experiment = self._experiment(self._fitted(values))
        self._chosen |= self._moved
        # A printed size gives way to class scale; but if the reader asked for it, less readily.
        for kept, most_seconds in (self._chosen, QUICK), (self._moved, BEARABLE):
            if experiment.cost.seconds > most_seconds:
                smaller = {
                    name: setting.in_class
                    for name, setting in self._declared.items()
                    if setting.in_class and values[name] == setting.printed and name not in kept
                }
                experiment = self._experiment(self._fitted(values | smaller))
        experiment.check_cost(MOST_SECONDS, ", or go back to the paper")
        self._show(experiment.values)
        experiment.progress = self._show_progress
        return finished(experiment)

    def _experiment(self, values: dict[str, Any]) -> Experiment:
        return experiment_named(self.name)("paper", **values)

    def _fitted(self, values: dict[str, Any]) -> dict[str, Any]:
        """A control whose value no longer suits the model, say, takes one that does."""
        fitted: dict[str, Any] = {}
        for name, declared in self._declared.items():
            setting = declared.given(fitted)
            fitted[name] = values[name]
            if name not in self._moved and setting.choices and not setting.allows(values[name]):
                usual = setting.printed
                fitted[name] = usual if setting.allows(usual) else setting.choices[0]
        return fitted

    def _show_progress(self, share: float) -> None:
        """Called by the computation itself, since a browser's Python has no other thread."""
        if time.monotonic() - self._progress_shown > 0.2:
            self._progress_shown = time.monotonic()
            self.show_work(f' <progress value="{share:.2f}"></progress> {share:.0%}')

    def draw(self, data: PaperFigure) -> str:
        self.figure = data.figure
        return data.finding

    def make_canvas(self) -> None:
        """Each figure brings its own."""

    def render(self, data: PaperFigure) -> tuple[str, bytes]:
        self._png = canvas.png(data.figure, canvas.SHARP * canvas.DPI)
        return self.draw(data), self._png

    def files(self, data: PaperFigure) -> dict[str, bytes]:
        return {f"{data.name}.png": self._png} | data.files()

    def caption_markup(self) -> str:
        if not self.data:
            return ""
        data, escape = self.data, html.escape
        whose = "Our" if self._kind.is_ours else "The paper's"
        cost = f"{data.runs:,} model runs in all" if data.runs else "no model runs"
        helps = "".join(
            f"<li><b>{escape(each.label)}</b> (<code>{each.name}</code>): {escape(each.help)}</li>"
            for each in self._declared.values()
        )
        lines = [
            f"<i>{escape(data.caption)}</i>",
            f"<b>{whose} claim.</b> {escape(data.claim)}" if data.claim else "",
            f"<b>Finding.</b> {escape(data.finding)}",
            f"<b>Cost.</b> {cost.capitalize()}.",
            f'<b>In Python.</b> <code style="overflow-wrap:anywhere">{escape(data.code)}</code>',
            f"<details><summary>What the controls do</summary><ul>{helps}</ul></details>",
        ]
        return "".join(f'<div style="margin:4px 0">{line}</div>' for line in lines if line)

    def __repr__(self) -> str:
        return f"{self.name}: {self.description} {self.caption} Run the cell to use its controls."


def _control(setting: Setting) -> widgets.Widget:
    if isinstance(setting, Seed):
        return controls.seed(setting.printed)
    options = _options(setting, setting.printed, setting.printed)
    if isinstance(setting, Number) and not isinstance(setting, Numbers):
        return controls.steps(setting.label, setting.printed, dict(options))
    return controls.menu(setting.label, options, setting.printed)


def _options(setting: Setting, printed: Any, value: Any) -> tuple[tuple[str, Any], ...]:
    values = list(dict.fromkeys([*setting.choices, value]))
    if isinstance(setting, Number) and not isinstance(setting, Numbers):
        values.sort(key=lambda each: float("inf") if isinstance(each, str) else each)
    return tuple(
        (f"{setting.shown(each)} {MARK}" if each == printed else setting.shown(each), each)
        for each in values
    )
