"""A study's run: the runner, with a journal for its record."""

import contextlib
import itertools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from gsa_explore.core.design import Design
from gsa_explore.core.notes import FileWarning, ModelWarning, warn
from gsa_explore.files.writing import write_unless_open
from gsa_explore.running.fingerprint import fingerprint, of_released_journals
from gsa_explore.running.progress import progress_bar
from gsa_explore.running.runner import Runner
from gsa_explore.running.stages import most_runs
from gsa_explore.studies.journal import Journal
from gsa_explore.studies.outputs_file import take_filled_cells, write_outputs
from gsa_explore.support.errors import listing

FILES = "journal.jsonl", "outputs.csv", "failures.csv"
RESTART = "If the change matters, use --restart (restart=True) to set the old outputs aside."


@dataclass(frozen=True)
class RunSummary:
    runs: int
    reused: int  # finished before this call
    failures: dict[int, str]
    extra_runs: int = 0  # made in this call on top of the design's, to check the model


class StudyRunner(Runner):
    def run_in(
        self,
        folder: Path,
        design: Design,
        grow: Callable[[Design, Design], None],
        restart: bool,
        progress: bool | None,
    ) -> RunSummary:
        record, outputs, failures = (folder / name for name in FILES)
        # If the last call never returned, the model may have killed the caller's own process.
        self.has_crashed = any(map(Journal.settings_in(record).get, ("in_caller", "crashes")))
        if restart:
            _set_aside(folder)
        if outputs.exists() and not record.exists():
            raise ValueError(
                f"{outputs} was not written by run, and is left as it is. Move it, or use "
                "--restart."
            )
        self.journal = journal = Journal(record, design.runs)
        self.grow, self.parts, self.is_accepted = grow, fingerprint(self.model), False
        self.changes = self._changes()
        self.is_suspected = bool(self.changes)
        take_filled_cells(outputs, design, journal)
        reused = int(journal.finished.sum())
        journal.note(in_caller=self.pool.is_exposed)
        try:
            with progress_bar(most_runs(design) - reused, progress) as advance:
                design, _ = self.run(design, advance, journal)
        except BaseException:
            with contextlib.suppress(OSError):  # the first fault is the one to tell
                self._close(failures)
            raise
        self._close(failures)
        if journal.settings.get("unwritten") or not outputs.exists():
            write_outputs(outputs, design, journal)
        if not self.is_accepted:
            self._warn(self.changes, "The study is finished, so it keeps the old model's outputs.")
        failed = dict(sorted(journal.failures.items()))
        return RunSummary(design.runs, reused, failed, self.extra_runs)

    def on_growth(self, design: Design, larger: Design) -> None:
        self.journal.note(unwritten=True)
        self.grow(design, larger)

    def on_acceptance(self, repeated: int) -> None:
        if repeated:  # the runs have spoken for the values, which may be mere counters and flags
            self._warn(
                [name for name in self.changes if name.endswith("()")],
                f"It still gives the same outputs on {repeated} of them, so the study goes on.",
            )
        else:
            self._warn(self.changes, "It was not checked, and the study goes on.")
        self.is_accepted, self.changes = True, []
        self.journal.note(unwritten=True, parts=self.parts)

    def _changes(self) -> list[str]:
        known = self.journal.settings
        if self.journal.y is None:
            return []
        if "parts" not in known:
            return [] if known["fingerprint"] == of_released_journals(self.model) else ["model()"]
        return [name for name, old in known["parts"].items() if self.parts.get(name) != old]

    def _warn(self, changes: list[str], outcome: str) -> None:
        if changes:
            what = "its code" if "model()" in changes else listing(changes, 5)
            warn(
                f"The model has changed since its runs were saved ({what}). {outcome} {RESTART}",
                ModelWarning,
            )

    def _close(self, failures: Path) -> None:
        self.journal.note(in_caller=False)
        if self.is_accepted:  # what the model changes as it runs is no part of what it is
            self.journal.note(parts=dict(self.parts.items() & fingerprint(self.model).items()))
        if self.journal.failures:
            rows = [("run", "message"), *sorted(self.journal.failures.items())]
            write_unless_open(rows, failures, "Close it, and run again to rewrite it.")
            return
        try:
            failures.unlink(missing_ok=True)
        except PermissionError:
            warn(f"{failures} is open elsewhere, and out of date: no run has failed.", FileWarning)


def _set_aside(folder: Path) -> None:
    if found := [folder / name for name in FILES if (folder / name).exists()]:
        old = next(p for k in itertools.count(1) if not (p := folder / f"earlier-{k}").exists())
        old.mkdir()
        for path in reversed(found):  # the journal last, since a table may be open in Excel
            path.rename(old / path.name)
