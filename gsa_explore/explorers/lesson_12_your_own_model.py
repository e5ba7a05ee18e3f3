"""Lesson 12."""

import pprint
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np

from gsa_explore import plots
from gsa_explore.analysis import estimate, next_stage, sample
from gsa_explore.core.design import Design
from gsa_explore.core.problem import Problem
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import Explorer, move
from gsa_explore.explorers.kept_form import KeptForm, as_setup, read_setup
from gsa_explore.files import inputs as declaring
from gsa_explore.files.outputs import read_outputs
from gsa_explore.files.sheets import Source
from gsa_explore.files.writing import csv_bytes, frame_rows, output_headers, run_rows
from gsa_explore.methods import sobol_methods
from gsa_explore.plots import style
from gsa_explore.reports import page as reports
from gsa_explore.reports.reading import reading
from gsa_explore.results.result import Result
from gsa_explore.running.calling import Model
from gsa_explore.running.progress import progress_bar
from gsa_explore.running.runner import Runner
from gsa_explore.running.stages import is_staged, most_runs
from gsa_explore.running.typed_formula import formula as parse
from gsa_explore.running.workers import Pool
from gsa_explore.support.errors import OutputError

MOST_INPUTS, MOST_CHARACTERS = 20, 5000
BEAM = "4 * load * length^3 / (stiffness * width * depth^3)"
BEAM_INPUTS = """\
load: normal, mean=1000, sd=100
length: uniform, low=1.9, high=2.1
stiffness: lognormal, median=11e9, gsd=1.2
width: triangular, low=0.098, mode=0.1, high=0.102
depth: uniform, low=0.19, high=0.21"""

SCRIPT = '''\
"""Repeats an analysis made with gsa-explore."""

import gsa_explore as gsa

problem = gsa.Problem.from_named(
{inputs},
    groups={groups!r},{correlation}
)
{analysis}
print(result)
'''
# The page keeps no runs between visits, so it could not hand them out stage by stage.
ONE_STAGE = (
    "Automatic chooses its runs as it goes. To download runs and upload their outputs, choose a "
    "method with a single stage, such as Saltelli."
)


class Analysis(NamedTuple):
    design: Design
    setup: dict[str, Any]
    script: str = ""
    y: Any = None
    result: Result | None = None


class OwnModel(Explorer):
    """Your inputs' distributions; after Run, your model's indices and their convergence.

    Parameters
    ----------
    model : callable, optional
        A function to use in place of a typed formula.
    problem : Problem, optional
        To use in place of typed inputs.
    vectorized : bool
        False for a function that takes one run at a time.
    keep : path, optional
        A file in which the form is kept from visit to visit.
    formula : str
        The control "formula".
    inputs : str
        The control "inputs".
    method : str
        The control "method".
    budget : int
        The control "most runs": 250, 1000, 4000, 16000 or 32000.
    seed : int
        Each seed gives another random draw.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.OwnModel()
    """

    rows, panels, height, is_slow = 2, 2, 6.2, True
    if_runs_fail = (
        "Change the formula or the inputs so that every run gives a number; or, for uploaded "
        "outputs, repeat those runs."
    )
    margins: ClassVar = {
        "left": 0.11,
        "right": 0.85,
        "top": 0.9,
        "bottom": 0.08,
        "hspace": 0.65,
        "wspace": 0.3,
        "width_ratios": [1, 1.5],
    }

    def __init__(
        self,
        model: Model | None = None,
        problem: Problem | None = None,
        *,
        vectorized: bool = True,
        keep: str | Path | None = None,
        **settings: Any,
    ):
        self.model, self.problem, self.vectorized = model, problem, vectorized
        self._outputs: Callable[[Design], tuple[Design, Any]] | None = None
        self._remarks: dict[str, dict[str, Any]] = {}  # of an upload, for the report
        self._kept: KeptForm | None = None
        self._before_reset: dict[str, Any] = {}
        super().__init__(**settings)
        left, _, unused, _ = self.axes
        left.set_position((0.11, 0.02, 0.25, 0.9))
        unused.set_visible(False)
        # A formula is cheap. A function may not be, so it waits until its cost has been seen.
        (self.run if model is None else self.refresh)()
        if keep is not None:
            self._kept = KeptForm(
                keep, self.upload_setup, lambda more: self._say(f"{self.message} {more}")
            )
            self.widget.children[0].children += (self._kept.widget,)
            self._kept.open()

    def make_controls(self) -> dict[str, Any]:
        typed = {}
        if self.model is None:
            typed["formula"] = controls.text("formula", BEAM)
        if self.problem is None:
            typed["inputs"] = controls.text_area("inputs", BEAM_INPUTS)
        methods = [(method.plain_name, name) for name, method in sobol_methods().items()]
        return typed | {
            "method": controls.menu("method", methods, "auto"),
            "budget": controls.steps("most runs", 1000, [250, 1000, 4000, 16_000, 32_000]),
            "seed": controls.seed(),
        }

    def make_buttons(self) -> dict[str, Any]:
        uploads = {"outputs": controls.upload("Upload outputs", self.upload_outputs)}
        if self.problem is None:
            uploads = {"inputs": controls.upload("Upload inputs", self.upload_inputs)} | uploads
        uploads["setup"] = controls.upload("Upload a setup", self.upload_setup)
        # It is no setting: another choice shows the same runs.
        output = controls.menu("output shown", ["y"])
        output.observe(self._on_output, "value")
        return {"run": controls.button("Run", self.run), **uploads, "output": output}

    def refresh(self) -> None:
        assert self.reset_button is not None
        is_reset = bool(self._before_reset) and self.settings == self._start
        self.reset_button.description = "Undo the reset" if is_reset else "Reset"
        super().refresh()
        if not is_reset:  # or a reload would lose what the reset took away
            self._keep()

    def _keep(self) -> None:
        try:
            if self._kept:
                self._kept.keep(self.settings)
        except OSError as error:
            self._say(f"The form cannot be kept ({error.strerror}). Download setup.json instead.")

    def reset(self) -> None:
        """What was typed can be had back, by pressing it again."""
        if self.settings != self._start:
            self._before_reset = self.settings
            self.set(**self._start)
        else:
            self.set(**self._before_reset)

    def show(self, data: Analysis) -> None:
        menu, names = self.buttons["output"], data.result.outputs if data.result else ()
        with self._pausing():
            if data.result and names != menu.options:
                menu.options = names
                menu.value = names[int(np.argmax(np.nan_to_num(data.result.variance)))]
        menu.layout.display = None if len(names) > 1 else "none"
        super().show(data)

    def _on_output(self, _: Any) -> None:
        if not self._paused:
            with self.busy():
                self.show(self.data)

    def what_is_shown(self) -> str:
        if self.data and self.data.result:
            return "The picture and the downloads are still of the last analysis."
        return ""

    def prompt(self) -> str:
        if self.data is None:
            return ""
        runs = f"{most_runs(self.data.design):,} model runs"
        return f"Run will make {runs}." if self.data.result is None else f"Done, in {runs}."

    def run(self) -> None:
        self._analyse(self._evaluate)

    def upload_outputs(self, name: str, content: bytes) -> None:
        """Outputs that a simulator made from runs.csv, at the present settings."""

        self._analyse(lambda design: _read(design, controls.uploaded(name, content)), True)

    def upload_setup(self, name: str, content: bytes) -> bool:
        """The form as it was when setup.json was downloaded. If it is refused, nothing changes."""
        before = self.settings
        try:
            with self._pausing():
                for key, value in read_setup(name, content, self.controls).items():
                    move(key, self.controls[key], value)
        except ValueError as error:
            with self._pausing():
                for key, value in before.items():
                    self.controls[key].value = value
            self._say(str(error))
            return False
        self.refresh()
        return True

    def upload_inputs(self, name: str, content: bytes) -> None:
        with self.reporting():
            declared = declaring.declared_in(controls.uploaded(name, content))
            declaring.problem_from(declared)
            self._remarks = {
                each.name: {"unit": each.unit, "description": each.description} for each in declared
            }
            self.set(inputs=declaring.as_lines(declared))

    def _analyse(
        self, outputs: Callable[[Design], tuple[Design, Any]], from_file: bool = False
    ) -> None:
        self._outputs, self._from_file = outputs, from_file or self.model is not None
        try:
            with self.busy():
                self.refresh()
        finally:
            self._outputs = None

    def _evaluate(self, design: Design) -> tuple[Design, Any]:
        import pandas as pd

        model = self.model or parse(self.settings["formula"], design.problem.names)
        try:
            with progress_bar(most_runs(design), None) as advance:
                runner = Runner(model, design.problem, Pool(), self.vectorized)
                design, record = runner.run(design, advance)
        except OutputError:
            raise
        except Exception as error:
            notes = " ".join(getattr(error, "__notes__", [])[:1])
            raise ValueError(f"The model raised {type(error).__name__}: {error} {notes}") from None
        y, names = record.outputs, record.settings["names"]
        return design, pd.DataFrame(y, columns=names) if names else y

    def compute(
        self, method: str, budget: int, seed: int, formula: str = "", inputs: str = ""
    ) -> Analysis:
        if len(inputs) > MOST_CHARACTERS:
            raise ValueError(
                f"The inputs are longer than this page's {MOST_CHARACTERS:,} characters."
            )
        declared = [
            each._replace(**self._remarks.get(each.name, {}))
            for each in declaring.declared_by_lines(inputs)
        ]
        problem = self.problem or declaring.problem_from(declared)
        if len(problem.names) > MOST_INPUTS:
            raise ValueError(
                f"This page takes {MOST_INPUTS} inputs at most. gsa.analyze takes more."
            )
        design = sample(problem, method, budget=budget, rng=seed)
        if self._outputs is None:
            return Analysis(design, self.settings)
        design, y = self._outputs(design)
        model = "" if self._from_file else f"gsa.formula({formula!r}, problem.names)"
        named = {each.name: (each.family or "uniform", each.parameters) for each in declared}
        script = SCRIPT.format(
            inputs="    " + pprint.pformat(named, sort_dicts=False).replace("\n", "\n    "),
            groups={k: list(v) for k, v in problem.groups.items() if v != (k,)},
            correlation=f"\n    correlation={pairs!r},"
            if (pairs := {**problem.correlation})
            else "",
            analysis=_lines(design, model, f"problem, {method!r}, budget={budget}, rng={seed}"),
        )
        return Analysis(design, self.settings, script if declared else "", y, estimate(design, y))

    def draw(self, data: Analysis) -> str:
        preview, bars, _, curves = self.axes
        _draw_distributions(preview, data.design.problem)
        result = data.result
        bars.set_visible(result is not None)
        curves.set_visible(result is not None and result.has_convergence)
        if result is None and is_staged(data.design):
            return f"Press Run. {ONE_STAGE}"
        if result is None:
            return (
                f"{data.design.method} will take {data.design.runs:,} model runs. Press Run; or "
                "download runs.csv and setup.json, and upload the outputs with the same setup."
            )
        output = result.outputs.index(self.buttons["output"].value)
        plots.indices(result, output=output, ax=bars)
        if result.has_convergence:
            order = "total" if "total" in result.orders else "first"
            plots.convergence(result, order=order, output=output, ax=curves)
        said = [result.account, *reading(result, output)]
        return " ".join(map(self.advised, said)).strip()

    def files(self, data: Analysis) -> dict[str, bytes]:
        runs = list(run_rows(data.design))
        files = {} if is_staged(data.design) else {"runs.csv": csv_bytes(runs)}
        files["setup.json"] = as_setup(data.setup)
        if data.result is None:
            return files
        y = np.reshape(np.asarray(data.y), (data.design.runs, -1)).tolist()
        rows: list[Any] = [
            ["run", *output_headers(data.design, data.result.outputs)],
            *([run, *row] for run, row in enumerate(y)),
        ]
        if is_staged(data.design):  # with no runs.csv, the inputs go beside the outputs
            rows = [[*run, *row[1:]] for run, row in zip(runs, rows, strict=True)]
        files["outputs.csv"] = csv_bytes(rows)
        files["indices.csv"] = csv_bytes(frame_rows(data.result.to_frame()))
        formula = "" if self._from_file else data.setup["formula"]
        page = reports.report_html(data.result, data.design.problem, model=formula)
        files["report.html"] = page.encode()
        return files | ({"analysis.py": data.script.encode()} if data.script else {})


def _lines(design: Design, model: str, arguments: str) -> str:
    """Python that repeats the analysis. `model` is empty unless it is a formula."""
    if is_staged(design):
        model = model or "...  # your function"
        return f"model = {model}\nresult = gsa.analyze(model, {arguments})"
    read = 'gsa.read_outputs(design, "outputs.csv")  # or: y = your_model(design.x)'
    y = f"{model}(design.x)" if model else read
    return f"design = gsa.sample({arguments})\ny = {y}\nresult = gsa.estimate(design, y)"


def _read(design: Design, source: Source) -> tuple[Design, Any]:
    """The outputs of each stage decide the next, so the page's outputs.csv leads to them all."""
    if is_staged(design):
        try:
            while larger := next_stage(design, read_outputs(design, source, allow_more=True)):
                design = larger
        except ValueError as error:
            raise ValueError(f"{error} {ONE_STAGE}") from None
    return design, read_outputs(design, source)


def _draw_distributions(ax: Any, problem: Problem) -> None:
    """One small histogram for each input, with its 5% and 95% points written under it."""
    d = len(problem.names)
    x = problem.transform(np.repeat((np.arange(2000)[:, None] + 0.5) / 2000, d, axis=1))
    for k, (name, values) in enumerate(zip(problem.names, x.T, strict=True)):
        counts, _ = np.histogram(values, 25, (values[5], values[-6]))
        heights = np.repeat([0, *(0.55 * counts / counts.max()), 0], 2)[1:-1]
        ax.fill(np.repeat(np.linspace(0, 1, 26), 2), heights - k, color=style.SKY, lw=0)
        ax.text(-0.04, 0.2 - k, style.literal(style.shortened(name, 11)), ha="right", va="center")
        mean = 0 if abs(values.mean()) < 1e-9 * values.std() else values.mean()  # rounding error
        shown = (float(f"{value:.3g}") for value in (*values[[100, -101]], mean))
        summary = "{:g} to {:g}, mean {:g}".format(*shown)
        ax.text(0, -0.04 - k, summary, va="top", fontsize=min(9, 130 / d))
    ax.set(xlim=(0, 1), ylim=(0.6 - max(d, 4), 0.6))
    ax.set_axis_off()
    style.heading(ax, "Inputs, with their 5% to 95% range")
