"""A design in a folder, from its first run to its indices."""

import contextlib
import errno
import hashlib
import io
import json
import secrets
import shutil
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.analysis import estimate, next_stage
from gsa_explore.core.design import Design
from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.core.stored_problem import encode_input
from gsa_explore.files.outputs import read_outputs
from gsa_explore.files.sheets import Source, cleaned
from gsa_explore.files.writing import csv_bytes, run_rows, write_unless_open
from gsa_explore.results.result import Result
from gsa_explore.running.calling import Model
from gsa_explore.running.stages import is_staged, most_runs
from gsa_explore.running.workers import Pool, can_travel
from gsa_explore.studies import folder_format
from gsa_explore.studies.journal import Journal, locked
from gsa_explore.studies.outputs_file import is_edited, output_rows
from gsa_explore.studies.running import RunSummary, StudyRunner
from gsa_explore.support.browser import IN_BROWSER
from gsa_explore.support.errors import OutputError, SizeError, expect, listing
from gsa_explore.support.paths import replacing

MOST_CELLS = 10_000_000


@dataclass(frozen=True, eq=False)
class Study:
    """A design and its outputs in a folder, so that the work can stop and go on.

    Make one with `Study.create`, or come back to one with `Study.open`.

    Attributes
    ----------
    folder : Path
        Where it is kept.
    design : Design
        Its runs.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> problem = gsa.Problem({"a": (0, 1), "b": (0, 1)})
    >>> study = gsa.Study.create("study", gsa.sample(problem, n=256, rng=1))
    >>> study.run(lambda a, b: a + 2 * b).runs
    1024
    >>> gsa.Study.open("study").analyze().first_order.round(1)
    array([0.2, 0.8])
    """

    folder: Path
    design: Design

    @classmethod
    def create(cls, folder: str | Path, design: Design) -> "Study":
        """Write runs.csv, and all that is needed to analyse its outputs.

        Parameters
        ----------
        folder : path
            Nothing in it is ever overwritten.
        design : Design
            What `sample` returned.

        Returns
        -------
        Study
        """
        folder = Path(folder)
        expect(design, Design, "what sample() returns")
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise ValueError(f"{folder} exists already, and is left as it is. Choose a new folder.")
        _check_storable(design)
        # An empty folder may be the current one, so it is filled in place; study.json comes last.
        draft = (
            folder.with_name(f".{folder.name}.{secrets.token_hex(4)}")
            if not (folder.exists() or IN_BROWSER)  # JupyterLite takes that name for a file
            else folder
        )
        try:
            _write(draft, design)
            if draft != folder:
                draft.rename(folder)
        finally:
            if draft != folder:
                shutil.rmtree(draft, ignore_errors=True)
        return cls(folder, design)

    @classmethod
    def open(cls, folder: str | Path) -> "Study":
        """Come back to a study, whichever release made it.

        Parameters
        ----------
        folder : path
            Its folder.

        Returns
        -------
        Study
        """
        folder = Path(folder)
        if not (folder / "study.json").is_file():
            raise ValueError(
                f"{folder} is not a study: it has no study.json. Make one with sample."
            )
        try:
            description = json.loads((folder / "study.json").read_text(encoding="utf-8-sig"))
            if description["format"] not in folder_format.READABLE:
                raise ValueError(
                    f"it has format {description['format']}, so it needs a newer gsa-explore"
                )
            content = (folder / _arrays_name(description["runs"])).read_bytes()
            if _checksum(description, content) != description["sha256"]:
                raise ValueError("study.json or the design file was changed or damaged")
            with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
                return cls(folder, folder_format.decode(description, dict(arrays)))
        except (ValueError, KeyError, TypeError, OSError, zipfile.BadZipFile) as error:
            cause = f"{error} is missing from study.json" if isinstance(error, KeyError) else error
            raise ValueError(f"Cannot open the study {folder}: {cause}.") from None

    def extend(self, *, budget: int) -> "Study":
        """Add runs. The old ones keep their numbers and outputs.

        Parameters
        ----------
        budget : int
            The most runs in all.

        Returns
        -------
        Study
            The larger study.
        """
        with _saying_how_to_go_on(), locked(self.folder):
            design = Study.open(self.folder).design
            _check_can_grow(design)
            _check_cells(budget // 2, design)  # before anything is drawn
            return self._grow(design, design.extend(budget=budget))

    def next_stage(
        self,
        outputs: str | Path | None = None,
        *,
        on_failure: str = "raise",
        failure_code: float | Sequence[float] | None = None,
        **reading: Any,
    ) -> "Study | None":
        """For "auto" with runs made elsewhere: add those that the outputs so far call for.

        Parameters
        ----------
        outputs : path, optional
            A file of outputs. By default outputs.csv.
        on_failure : str
            "raise"; or "drop", to do without the base rows that hold a failed run.
        failure_code : float or list, optional
            An output that marks a failed run, as NaN and infinity do.
        **reading
            `columns`, `encoding`, `decimal` and `sheet`, as for `Study.analyze`.

        Returns
        -------
        Study or None
            None if the study is complete.
        """
        with _saying_how_to_go_on(), locked(self.folder):
            study = Study.open(self.folder)
            y = study._outputs(outputs, on_failure == "drop", **reading)
            larger = next_stage(study.design, y, on_failure=on_failure, failure_code=failure_code)
            return None if larger is None else self._grow(study.design, larger)

    def _grow(self, design: Design, larger: Design) -> "Study":
        _check_storable(larger)
        _write(self.folder, larger)
        (self.folder / _arrays_name(design.runs)).unlink()
        return Study(self.folder, larger)

    def run(
        self,
        model: Model,
        *,
        vectorized: bool | None = None,
        workers: int | None = None,
        executor: Any = None,
        restart: bool = False,
        progress: bool | None = None,
        timeout: float | None = None,
        check_model: bool = True,
    ) -> RunSummary:
        """Make the runs that have no output yet, saving as it goes, and write outputs.csv.

        A run that raises, gives NaN, kills its worker or takes too long goes to failures.csv, and
        is tried again next time. With no `workers`, `executor` or `timeout`, the model runs in
        this process. An "auto" study goes on from stage to stage, and `design` grows with it.
        A finished study makes no run.

        Parameters
        ----------
        model : callable
            As for `analyze`.
        vectorized : bool, optional
            Whether it takes many runs at once. By default the first runs find that out.
        workers : int, optional
            Run the model in so many processes.
        executor : concurrent.futures.Executor, optional
            Run the model on this.
        restart : bool
            Whether to set earlier outputs aside.
        progress : bool, optional
            Whether to show a bar. By default one appears after 2 s.
        timeout : float, optional
            The most seconds for one run.
        check_model : bool
            Whether to repeat a few runs, on top of the budget, to see that the model gives the same
            outputs in a table as alone, the second time as the first, and today as when it began.

        Returns
        -------
        RunSummary
            With the count of `runs`, those `reused` from before, the `failures` by run, and the
            `extra_runs` that went to checking the model.
        """
        pool = Pool(workers, executor, timeout)
        if workers is not None and (not pool.is_here or can_travel(model)):
            pool = replace(pool, isolated=True)
        settings: dict[str, Any] = {"check_model": check_model, "on_failure": "drop"}

        def grow(design: Design, larger: Design) -> None:
            object.__setattr__(self, "design", self._grow(design, larger).design)

        with _saying_how_to_go_on(), locked(self.folder):
            design = Study.open(self.folder).design
            with StudyRunner(model, design.problem, pool, vectorized, **settings) as runner:
                return runner.run_in(self.folder, design, grow, restart, progress)

    def analyze(
        self,
        outputs: str | Path | None = None,
        *,
        columns: list[str] | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        sheet: str | None = None,
        **options: Any,
    ) -> Result:
        """Estimate the indices from a file of outputs.

        Parameters
        ----------
        outputs : path, optional
            By default outputs.csv.
        columns : list of str, optional
            The outputs to read. By default all.
        encoding, decimal, sheet : str, optional
            To settle a file that is ambiguous.
        **options
            Those of `estimate`.

        Returns
        -------
        Result
        """
        study = Study.open(self.folder) if is_staged(self.design) else self  # it may have grown
        reading = {"columns": columns, "encoding": encoding, "decimal": decimal, "sheet": sheet}
        y = study._outputs(outputs, options.get("on_failure") == "drop", **reading)
        return estimate(study.design, y, **options)

    def _outputs(
        self, outputs: str | Path | None, allow_gaps: bool, columns: Any = None, **hints: Any
    ) -> Any:
        own = self.folder / "outputs.csv"
        source: Any = own if outputs is None else outputs
        if isinstance(source, str | Path) and Path(source).resolve() == own.resolve():
            source = self._from_journal(allow_gaps) or Source.of(own, is_limited=False, **hints)
        return read_outputs(self.design, source, columns=columns, allow_gaps=allow_gaps, **hints)

    def _from_journal(self, allow_gaps: bool) -> Source | None:
        """After an interruption, outputs.csv is missing or old, and the journal knows more."""
        path = self.folder / "journal.jsonl"
        if (self.folder / "outputs.csv").exists() and not Journal.settings_in(path).get(
            "unwritten"
        ):
            return None
        if (journal := Journal(path, self.design.runs)).y is None:
            return None
        if is_edited(self.folder / "outputs.csv", self.design, journal):
            warn(
                "The study was interrupted, so its own record is read, and not outputs.csv, which "
                "has been edited. To analyse that file, copy it under another name.",
                FileWarning,
            )
        if not allow_gaps and not journal.finished.all():
            raise OutputError(
                f"The study was interrupted with {journal.finished.sum():,} of "
                f"{self.design.runs:,} runs finished. Run it again to resume, or do without the "
                "rest: on_failure='drop'."
            )
        return Source(path.name, csv_bytes(output_rows(self.design, journal)), is_limited=False)


@contextlib.contextmanager
def _saying_how_to_go_on() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EROFS):
            raise
        raise OSError(
            error.errno,
            f"Cannot write {error.filename}: {error.strerror}. All that was saved is safe. Make "
            "room, or move the study's folder, and do the same again to resume.",
        ) from None


def _check_can_grow(design: Design) -> None:
    for name, each in design.problem.inputs.items():
        if encode_input(each)["type"] == "tabulated":
            raise SizeError(
                f"This study cannot be extended, as 'auto' or extend would: of input {name!r} it "
                "holds only a table of quantiles. Frozen scipy.stats distributions are stored in "
                "full."
            )


def _check_cells(runs: int, design: Design) -> None:
    if runs * (len(design.problem.names) + 1) > MOST_CELLS:
        raise SizeError(
            f"A study folder holds at most {MOST_CELLS:,} cells (runs × columns), and this one "
            "would have more. Use a smaller budget, or analyze() in Python."
        )


def _check_storable(design: Design) -> None:
    _check_cells(most_runs(design), design)
    if most_runs(design) > design.runs:
        _check_can_grow(design)
    names = [cleaned(name) for name in design.problem.names]
    if clash := [name for name in names if name.casefold() == "run" or names.count(name) > 1]:
        raise ValueError(
            f"Rename the input {listing(clash)}: runs.csv would have that column twice."
        )


def _arrays_name(runs: int) -> str:
    return f"design-{int(runs)}.npz"


def _checksum(description: dict[str, Any], content: bytes) -> str:
    text = json.dumps({k: v for k, v in description.items() if k != "sha256"}, sort_keys=True)
    return hashlib.sha256(text.encode() + content).hexdigest()


def _write(folder: Path, design: Design) -> None:
    """study.json names the design file, so replacing it last switches everything at once."""
    description, arrays = folder_format.encode(design)
    description = json.loads(
        json.dumps(description, default=lambda value: np.asarray(value).tolist())
    )
    content = io.BytesIO()
    np.savez(content, **arrays)  # type: ignore[arg-type]
    description["sha256"] = _checksum(description, content.getvalue())
    with replacing(folder / _arrays_name(design.runs)) as stream:
        stream.write(content.getvalue())
    latest = folder / "runs-latest.csv"
    if write_unless_open(run_rows(design), folder / "runs.csv", f"Use {latest.name}."):
        with contextlib.suppress(PermissionError):
            latest.unlink(missing_ok=True)
    else:
        write_unless_open(run_rows(design), latest, "The study itself is up to date.")
    with replacing(folder / "study.json") as stream:
        stream.write(json.dumps(description, indent=1, ensure_ascii=False).encode() + b"\n")
