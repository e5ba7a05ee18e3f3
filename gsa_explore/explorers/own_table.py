"""Lesson 13's upload: indices from a table of the reader's own."""

import functools
import warnings
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes

from gsa_explore import models, plots
from gsa_explore.analysis import estimate_from_data
from gsa_explore.core.notes import FileWarning, GsaWarning, warn
from gsa_explore.explorers import controls
from gsa_explore.explorers.base import MARGINS, Explorer, table_markup
from gsa_explore.explorers.ticks import Ticks
from gsa_explore.files.data import preview, read_data
from gsa_explore.files.sheets import Source
from gsa_explore.files.writing import csv_bytes, frame_rows
from gsa_explore.plots import style
from gsa_explore.results.result import Result
from gsa_explore.support.arrays import Array

MOST_INPUTS, MOST_COLUMNS, SAMPLE_RUNS = 30, 100, 300
TICKS = "Inputs"
RANK, CHAOS = ("neighbours (rank)", "rank"), ("polynomial chaos (pce)", "pce")
WAVES = ("waves in the sorted outputs (rbd)", "rbd")


class TableAnalysis(NamedTuple):
    file: str
    output: str
    x: Array
    y: Array
    result: Result


class OwnTable(Explorer):
    """Indices from one table of inputs and outputs, and the output against the leading input.

    Parameters
    ----------
    inputs : tuple
        The control "inputs".
    output : str
        The control "output column".
    method : str
        The control "method".

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> explorer = gsa.explorers.OwnTable()
    """

    height, is_slow = 4.0, True
    margins: ClassVar = {"width_ratios": [1.7, 1], "wspace": 0.3}

    def __init__(self, **settings: Any):
        self._sample = self._source = _flood_table()
        self._read = functools.lru_cache(maxsize=1)(_read_table)  # kept for the next method
        self._columns, self._is_waiting = preview(self._source), False
        self._first_rows = widgets.HTML(layout={"width": "100%", "overflow": "auto"})
        super().__init__(**settings)
        row = self.widget.children[0]
        row.children = (self._first_rows, *row.children)
        self._show_first_rows()

    def make_controls(self) -> dict[str, Any]:
        names, outputs = self._columns.names, self._columns.outputs
        return {
            "inputs": Ticks({TICKS: {n: n for n in names}}, self._guess(outputs[-1]), across=True),
            "output": controls.menu("output column", outputs, outputs[-1]),
            "method": controls.menu("method", [CHAOS, RANK, WAVES], "pce"),
        }

    def make_buttons(self) -> dict[str, Any]:
        return {
            "upload": controls.upload("Upload a table", self.look_at),
            "analyse": controls.button("Analyse", self.analyse),
            "sample": controls.button("Use the sample", self.use_sample),
        }

    def prompt(self) -> str:
        if not self._is_waiting:
            return ""
        return (
            f"Choose the output column of {self._source.name}, and leave only its inputs ticked: "
            f"another output is not an input. Then press Analyse. {self.what_is_shown()}"
        )

    def what_is_shown(self) -> str:
        return f"The picture is still of {self.data.file}, as before." if self.data else ""

    def look_at(self, name: str, content: bytes) -> None:
        """Show a CSV, TSV or .xlsx file's first rows. Only the reader can tell what is an input."""
        self._is_waiting = False
        with self.reporting():
            source = controls.uploaded(name, content)
            columns = preview(source)
            if len(columns.names) > MOST_COLUMNS:
                raise ValueError(
                    f"This page takes {MOST_COLUMNS} columns, and {name} has {len(columns.names)}."
                )
            self._source, self._columns, self._is_waiting = source, columns, True
            self._show_first_rows()
            with self._pausing():
                self.controls["output"].options = columns.outputs
                self.controls["output"].value = last = columns.outputs[-1]
                ticks = self.controls["inputs"]
                ticks.offer({TICKS: {n: n for n in columns.names}}, self._guess(last))

    def analyse(self) -> None:
        self._is_waiting = False
        with self.busy():
            self.refresh()

    def upload(self, name: str, content: bytes) -> None:
        """Analyse a file at once, with its last column of numbers as the output."""
        self.look_at(name, content)
        if self._is_waiting:
            self.analyse()

    def use_sample(self) -> None:
        self.upload(self._sample.name, self._sample.content)

    def reset(self) -> None:
        self.look_at(self._sample.name, self._sample.content)
        self._is_waiting = False
        super().reset()

    def set(self, **settings: Any) -> None:
        """Given `output` alone, the inputs are all the other columns that can be."""
        if "output" in settings:
            settings.setdefault("inputs", self._guess(settings["output"]))
        super().set(**settings)

    def _on_change(self, change: Any) -> None:
        ticks = self.controls["inputs"]
        if change.owner is self.controls["output"] and not self._paused:
            with self._pausing():
                ticks.value = tuple(name for name in ticks.value if name != change.new)
        if not self._is_waiting:
            super()._on_change(change)

    def _guess(self, output: str) -> tuple[str, ...]:
        return tuple(name for name in self._columns.inputs if name != output)

    def _show_first_rows(self) -> None:
        title = f"{self._source.name}: the first of its {self._columns.runs:,} rows"
        self._first_rows.value = table_markup(title, self._columns.first_rows)

    def compute(self, method: str, output: str, inputs: tuple[str, ...]) -> TableAnalysis:
        if output in inputs:
            raise ValueError(f"{output!r} is the output column. Untick it, or choose another.")
        if not 1 <= len(inputs) <= MOST_INPUTS:
            raise ValueError(f"Tick 1 to {MOST_INPUTS} inputs, and not {len(inputs)}.")
        read, remarks = self._read(self._source, output, inputs)
        for remark in remarks:
            warn(remark, FileWarning)
        if isinstance(read, str):
            raise ValueError(read)
        x, y = read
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
            + (cross_validation(result) or "This method gives no total indices.")
        )

    def files(self, data: TableAnalysis) -> dict[str, bytes]:
        indices = data.result.to_frame().assign(output=data.output)
        return {
            self._sample.name: self._sample.content,
            "indices.csv": csv_bytes(frame_rows(indices)),
        }


def _read_table(
    source: Source, output: str, inputs: tuple[str, ...]
) -> tuple[tuple[Any, Any] | str, list[str]]:
    """The inputs and the output, or why they cannot be read; and what the reader warns of."""
    read: tuple[Any, Any] | str
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", GsaWarning)
        try:
            read = read_data(source, output, inputs=inputs)
        except ValueError as error:
            read = str(error)
    return read, [str(warning.message) for warning in caught]


def _make_room_for_names(ax: Axes, names: Sequence[str]) -> None:
    """Long names lose their middle, as they often differ only at one end."""
    shown = [name if len(name) <= 15 else f"{name[:8]}…{name[-6:]}" for name in names]
    style.name_ticks(ax, shown)
    are_turned = ax.get_xticklabels()[0].get_rotation() > 0
    left, _, right, top = ax.get_position().extents
    bottom = MARGINS["bottom"] + (0.018 * max(map(len, shown)) if are_turned else 0)
    ax.set_position((left, bottom, right - left, top - bottom))


def cross_validation(result: Result) -> str:
    if (error := result.diagnostics.get("cv_error")) is None:
        return ""
    return f"The cross-validated error of {result.method} is {error:.4f} of the variance."


def _flood_table() -> Source:
    flood = models.flood()
    names = flood.problem.names
    x = flood.problem.transform(np.random.default_rng(1).random((SAMPLE_RUNS, len(names))))
    rows = np.column_stack([x, flood(x)]).round(4).tolist()
    return Source("flood-runs.csv", csv_bytes([[*names, "level"], *rows]))
