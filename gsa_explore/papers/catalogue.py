"""The list of figures. Each is computed in one place, for lessons and commands alike."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from gsa_explore import __version__
from gsa_explore.files.writing import csv_bytes, frame_rows
from gsa_explore.models import Benchmark
from gsa_explore.papers.experiment import EXPERIMENTS, Experiment
from gsa_explore.papers.setting import Setting
from gsa_explore.plots import canvas
from gsa_explore.plots.large_type import ZOOM, enlarged
from gsa_explore.support.errors import finite_number, one_of

LOWEST_DPI, HIGHEST_DPI = 30, 1200
MOST_SECONDS = 120


@dataclass(frozen=True, eq=False)
class PaperFigure:
    """A figure, the numbers behind it, and what they say of the paper's claim.

    Attributes
    ----------
    name, caption : str
        Of the figure.
    figure : matplotlib.figure.Figure
        The picture.
    table : DataFrame
        Its numbers.
    claim, finding : str
        What the paper says, and what was computed from the table.
    holds : bool or None
        None where there is no claim, or where the repeats cannot tell.
    settings, scale, version
        All that it was made with.
    runs : int
        Its cost in model runs.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.papers.figure("azzini-fig1", f0=100).code
    'gsa.papers.figure("azzini-fig1", "paper", f0=100)'
    """

    name: str
    caption: str
    figure: Figure
    table: pd.DataFrame
    claim: str = ""
    finding: str = ""
    holds: bool | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    scale: str = "class"
    runs: int = 0
    version: str = __version__

    @property
    def seed(self) -> int | None:
        """The seed of its random draws."""
        return self.settings.get("rng")

    @property
    def code(self) -> str:
        """The line of Python that makes this figure. `my_model` stands for a `Benchmark`."""
        words = [json.dumps(self.name), '"paper"']
        for name, setting in settings(self.name).items():
            if (value := self.settings.get(name, setting.printed)) != setting.printed:
                words.append(f"{name}={_as_code(value)}")
        return f"gsa.papers.figure({', '.join(words)})"

    def files(self) -> dict[str, bytes]:
        """Give NAME.csv, with the table, and NAME.json, with all else that is known of the figure.

        Returns
        -------
        dict
            Their contents, by name.
        """
        facts = "name", "scale", "settings", "seed", "version", "runs", "claim", "finding", "holds"
        record = {fact: getattr(self, fact) for fact in (*facts, "code")}
        text = json.dumps(record, indent=2, ensure_ascii=False, default=repr)
        return {
            f"{self.name}.csv": csv_bytes(frame_rows(self.table)),
            f"{self.name}.json": f"{text}\n".encode(),
        }

    def save(
        self,
        folder: str | Path,
        *,
        format: str = "png",
        dpi: float = canvas.DPI,
        large_type: bool = False,
    ) -> tuple[Path, Path]:
        """Write the picture, with NAME.csv and NAME.json beside it.

        Parameters
        ----------
        folder : path
            Where to write.
        format : str
            "png", "svg" or "pdf".
        dpi : float
            For a PNG.
        large_type : bool
            Whether to enlarge the text, for slides.

        Returns
        -------
        tuple of Path
            The picture and the CSV.
        """
        check_settings(format, dpi)
        figure, zoom = (enlarged(self.figure), ZOOM) if large_type else (self.figure, 1)
        # Journals refuse matplotlib's usual Type 3 fonts. The salt makes an SVG repeatable.
        with mpl.rc_context({"pdf.fonttype": 42, "svg.hashsalt": self.name}):
            picture = {f"{self.name}.{format}": canvas.encoded(figure, format, dpi * zoom)}
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in (picture | self.files()).items():
            (Path(folder) / name).write_bytes(content)
        return Path(folder) / f"{self.name}.{format}", Path(folder) / f"{self.name}.csv"

    def __repr__(self) -> str:
        return f"{self.name}: {self.caption} {self.finding}"

    def _repr_png_(self) -> tuple[bytes, dict[str, Any]]:
        picture = canvas.png(self.figure, canvas.SHARP * canvas.DPI)
        return picture, canvas.shown_as(self.figure, f"{self.caption} {self.finding}")


def _as_code(value: Any) -> str:
    if isinstance(value, Benchmark):
        return "my_model"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


def check_settings(format: str, dpi: float) -> None:
    one_of("format", format, canvas.FORMATS)
    if not LOWEST_DPI <= finite_number("dpi", dpi) <= HIGHEST_DPI:
        raise ValueError(f"dpi must be between {LOWEST_DPI} and {HIGHEST_DPI}, not {dpi}.")


def experiment_named(name: str) -> type[Experiment]:
    return EXPERIMENTS[one_of("figure", name, EXPERIMENTS)]


def names() -> list[str]:
    """List the papers' figures. `figure` also takes "level-e-constants", our own experiment.

    Returns
    -------
    list of str

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.papers.names()[:2]
    ['azzini-fig1', 'azzini-fig2']
    """
    return [name for name, each in EXPERIMENTS.items() if not each.is_ours]


def settings(name: str) -> dict[str, Setting]:
    """List what can be changed in a figure.

    Parameters
    ----------
    name : str
        One of `names()`.

    Returns
    -------
    dict
        A `Setting` for each name.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> "f0" in gsa.papers.settings("azzini-fig3")
    True
    """
    return {each.name: each for each in experiment_named(name).settings}


def figure(
    name: str,
    scale: str = "class",
    *,
    most_seconds: float = MOST_SECONDS,
    progress: bool | Callable[[float], None] | None = None,
    **settings: Any,
) -> PaperFigure:
    """Recompute a figure of the source texts, and say whether its claim holds.

    Parameters
    ----------
    name : str
        One of `names()`.
    scale : str
        "paper" for the printed sizes; "class" for smaller ones, where those take long.
    most_seconds : float
        Work that is expected to take longer is refused.
    progress : bool or callable, optional
        As for `compare`.
    **settings
        Any of `settings(name)`. The others are as printed.

    Returns
    -------
    PaperFigure

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.papers.figure("azzini-fig3").holds
    True
    >>> gsa.papers.figure("azzini-fig3", f0=0).holds
    False
    """
    experiment = experiment_named(name)(scale, **settings)
    experiment.check_cost(finite_number("most_seconds", most_seconds), ", or raise most_seconds")
    experiment.progress = progress
    return finished(experiment)


def finished(experiment: Experiment) -> PaperFigure:
    return PaperFigure(
        experiment.name,
        experiment.caption(),
        experiment.picture(),
        experiment.table,
        experiment.claim,
        experiment.finding,
        experiment.holds,
        experiment.values,
        experiment.scale,
        experiment.runs,
    )
