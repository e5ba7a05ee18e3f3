"""Lesson 13."""

import functools
import re
import warnings
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from gsa_explore import models, plots
from gsa_explore.analysis import analyze, estimate, estimate_from_data, sample
from gsa_explore.core.arrays import Array
from gsa_explore.core.errors import GsaWarning, warn
from gsa_explore.core.result import Result
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import MARGINS, Explorer
from gsa_explore.files.data import possible_outputs, read_data
from gsa_explore.files.sheets import Source
from gsa_explore.files.writing import csv_bytes, frame_rows
from gsa_explore.models.benchmark import numbered_inputs
from gsa_explore.plots import style

ISHIGAMI = models.ishigami()
RANK, CHAOS = ("neighbours (rank)", "rank"), ("polynomial chaos (pce)", "pce")
WAVES = ("waves in the sorted outputs (rbd)", "rbd")
NO_OPTIONS = " (Options with -- belong to the command line. Here, change the file.)"
MOST_INPUTS, MOST_UPLOAD = 30, 8 * 2**20
SAMPLE_RUNS = 300


class GivenData(Explorer):
    """Indices of the Ishigami function from a plain table of random runs."""

    panels, is_slow = 1, True

    def make_controls(self) -> dict[str, Any]:
        return {
            "method": controls.menu("method", [RANK, CHAOS, WAVES], "rank"),
            "runs": controls.steps("model runs", 300, [30, 60, 150, 300, 1000, 3000]),
            "seed": controls.seed(),
        }

    def compute(self, method: str, runs: int, seed: int) -> Result:
        x = ISHIGAMI.problem.transform(np.random.default_rng(seed).random((runs, 3)))
        return estimate_from_data(x, ISHIGAMI(x), method, problem=ISHIGAMI.problem)

    def draw(self, data: Result) -> str:
        assert ISHIGAMI.exact is not None
        lowest = min(-0.25, data.interval().first_order.low.min() - 0.05)
        plots.indices(data, exact=ISHIGAMI.exact, ax=self.axes[0]).set_ylim(lowest, 1.02)
        error = abs(data.first_order - ISHIGAMI.exact.first_order).max()
        return f"The largest first-order error is {error:.4f}. {_cross_validation(data)}".strip()


class Rescued(NamedTuple):
    waves: int
    results: list[Result]
    exact: Array


class Rescue(Explorer):
    """First-order indices of a model with a wave in it, estimated in three ways."""

    is_slow = True
    margins: ClassVar = {"width_ratios": [1, 1.7]}

    def make_controls(self) -> dict[str, Any]:
        return {"waves": controls.slider("waves", 1, 1, 12), "seed": controls.seed()}

    def compute(self, waves: int, seed: int) -> Rescued:
        def model(x: Array) -> Array:
            return 3 * x[:, 0] + np.sin(2 * np.pi * waves * x[:, 1]) + x[:, 2]

        problem, parts = numbered_inputs(3), np.array([9 / 12, 1 / 2, 1 / 12])
        design = sample(problem, n=128, rng=seed)
        results = [
            estimate(design, model(design.x), method=m) for m in ("saltelli", "control-variate")
        ]
        with warnings.catch_warnings(action="ignore", category=GsaWarning):  # the caption says it
            results.append(analyze(model, problem, "pce", n=design.runs, sampler="lhs", rng=seed))
        return Rescued(waves, results, parts / parts.sum())

    def draw(self, data: Rescued) -> str:
        left, right = (style.axes(ax) for ax in self.axes)
        grid = np.linspace(0, 1, 400)
        left.plot(grid, np.sin(2 * np.pi * data.waves * grid), color=style.GREY)
        left.set(xlabel="x2", ylabel="its effect on the output")
        errors = []
        for k, result in enumerate(data.results):
            colour, marker, _ = style.method_look(result.method)
            x = np.arange(3) + 0.2 * (k - 1)
            right.plot(x, result.first_order, marker, color=colour, ms=8, label=result.method)
            interval = result.interval().first_order
            right.vlines(x, interval.low, interval.high, color=colour)
            errors.append(f"{result.method} {abs(result.first_order - data.exact).max():.4f}")
        style.mark_exact(right, np.arange(3), data.exact, 0.4, label=True)
        style.name_ticks(right, result.names)
        right.set(ylabel="first-order index", ylim=(-0.1, 1))
        style.legend(right, f"{result.runs} runs each")
        return f"Largest errors: {', '.join(errors)}. {_cross_validation(result)}"


class TableAnalysis(NamedTuple):
    file: str
    output: str
    x: Array
    y: Array
    result: Result


class OwnTable(Explorer):
    """Indices from one table of inputs and outputs, and the output against the leading input."""

    height, is_slow = 4.0, True
    margins: ClassVar = {"width_ratios": [1.7, 1], "wspace": 0.3}

    def __init__(self, **settings: Any):
        self._sample = self._source = _flood_table()
        self._read = functools.lru_cache(maxsize=1)(_read_table)  # kept for the next method
        super().__init__(**settings)

    def make_controls(self) -> dict[str, Any]:
        columns = possible_outputs(self._source)
        return {
            "method": controls.menu("method", [CHAOS, RANK, WAVES], "pce"),
            "output": controls.menu("output column", columns, columns[-1]),
        }

    def make_buttons(self) -> dict[str, Any]:
        return {
            "upload": controls.upload("Upload a table", self.upload),
            "sample": controls.button("Use the sample", self.use_sample),
        }

    def upload(self, name: str, content: bytes) -> None:
        """A CSV, TSV or .xlsx file. Its last column of numbers is first taken as the output."""
        columns = []
        with self.reporting():
            if len(content) > MOST_UPLOAD:
                raise ValueError(
                    f"Uploads stop at {MOST_UPLOAD // 2**20} MB. gsa.read_data takes more."
                )
            source = Source(name, content)
            columns = possible_outputs(source)
        if columns:
            # Kept even if its analysis fails, since another column or method may succeed.
            self._source, self._paused = source, True
            self.controls["output"].options = columns
            with self.busy():
                self.set(output=columns[-1])

    def use_sample(self) -> None:
        self.upload(self._sample.name, self._sample.content)

    def compute(self, method: str, output: str) -> TableAnalysis:
        read, remarks = self._read(self._source, output)
        for remark in remarks:
            warn(remark)
        if isinstance(read, str):
            raise ValueError(read)
        x, y = read
        if not 1 <= x.shape[1] <= MOST_INPUTS:
            raise ValueError(
                f"This page takes 1 to {MOST_INPUTS} inputs that vary, and {self._source.name} "
                f"has {x.shape[1]}."
            )
        if len(failed := np.flatnonzero(~np.isfinite(y))):
            raise ValueError(
                f"The output {output!r} is missing or infinite in {len(failed):,} of the "
                f"{len(y):,} rows, first in row {failed[0] + 1} under the header. Fill in or "
                "remove those rows."
            )
        if y.min() == y.max():
            raise ValueError(f"The output {output!r} never varies. Choose another column.")
        result = estimate_from_data(x, y, method)
        return TableAnalysis(self._source.name, output, x.to_numpy(), y.to_numpy(), result)

    def draw(self, data: TableAnalysis) -> str:
        bars, cloud = self.axes[0], style.axes(self.axes[1])
        result, leader = data.result, int(np.argmax(data.result.first_order))
        plots.indices(result, ax=bars)
        _make_room_for_names(bars, result.names)
        shown = slice(None, None, 1 + len(data.y) // 2000)
        cloud.plot(data.x[shown, leader], data.y[shown], ".", color=style.GREY, ms=4)
        across, up, file = (
            style.literal(style.shortened(text))
            for text in (result.names[leader], data.output, data.file)
        )
        cloud.set(xlabel=across, ylabel=up)
        style.heading(cloud, file)
        return (
            f"In {data.file}, the largest first-order index for {data.output!r} is that of "
            f"{result.names[leader]!r}: {result.first_order[leader]:.2f}. "
            + (_cross_validation(result) or "This method gives no total indices.")
        )

    def files(self, data: TableAnalysis) -> dict[str, bytes]:
        indices = data.result.to_frame().assign(output=data.output)
        return {
            self._sample.name: self._sample.content,
            "indices.csv": csv_bytes(frame_rows(indices)),
        }

    def _say(self, message: str) -> None:
        if re.search(r"\(--\w", message) and not message.endswith(NO_OPTIONS):
            message += NO_OPTIONS
        super()._say(message)


def _read_table(source: Source, output: str) -> tuple[tuple[Any, Any] | str, list[str]]:
    """The inputs and the output, or why they cannot be read; and what the reader warns of."""
    read: tuple[Any, Any] | str
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", GsaWarning)
        try:
            read = read_data(source, output)
        except ValueError as error:
            read = str(error)
    return read, [str(warning.message) for warning in caught]


def _make_room_for_names(ax: Axes, names: Sequence[str]) -> None:
    """Long names lose their middle, as they often differ only at one end."""
    shown = [name if len(name) <= 15 else f"{name[:8]}…{name[-6:]}" for name in names]
    style.name_ticks(ax, shown)
    are_turned = ax.get_xticklabels()[0].get_rotation() > 0
    left, _, right, top = ax.get_position().extents
    bottom = MARGINS["bottom"] + 0.018 * max(map(len, shown)) * are_turned
    ax.set_position((left, bottom, right - left, top - bottom))


def _cross_validation(result: Result) -> str:
    if (missed := result.diagnostics.get("cv_error")) is None:
        return ""
    return f"The cross-validated error of pce is {missed:.4f} of the variance."


def _flood_table() -> Source:
    flood = models.flood()
    names = flood.problem.names
    x = flood.problem.transform(np.random.default_rng(1).random((SAMPLE_RUNS, len(names))))
    rows = np.column_stack([x, flood(x)]).round(4).tolist()
    return Source("flood-runs.csv", csv_bytes([[*names, "level"], *rows]))
