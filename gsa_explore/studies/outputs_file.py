"""outputs.csv, which `run` writes from the journal, and which a person may have edited since."""

import codecs
import hashlib
import itertools
import shutil
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.diagnostics.output_shapes import names_for
from gsa_explore.files.outputs import read_outputs
from gsa_explore.files.sheets import Source, cleaned
from gsa_explore.files.writing import csv_bytes, output_headers, write_unless_open
from gsa_explore.studies.journal import Journal

STALE = "The study has all the outputs, and can be analysed. Close it, and run again to rewrite it."


def output_rows(design: Design, journal: Journal) -> Iterator[Sequence[Any]]:
    assert journal.y is not None
    y = journal.y if journal.y.shape[1] > 1 else journal.y[:, 0]
    yield "run", *output_headers(design, names_for(y, journal.settings["names"]))
    yield from ([run, *row.tolist()] for run, row in enumerate(journal.y))


def write_outputs(path: Path, design: Design, journal: Journal) -> None:
    if is_edited(path, design, journal):
        is_whole = take_filled_cells(path, design, journal)
        names = (path.with_name(f"outputs-edited-{k}.csv") for k in itertools.count(1))
        copy = shutil.copyfile(path, next(name for name in names if not name.exists()))
    else:
        is_whole = True
    if not write_unless_open(output_rows(design, journal), path, STALE):
        journal.note(unwritten=True)
        return
    journal.note(unwritten=False, written=_digest(path))
    if not is_whole:
        warn(
            f"{path} had been edited, and is now written afresh. Only values for runs that had "
            f"none carry over. Your version is in {copy.name}.",
            FileWarning,
        )


def take_filled_cells(path: Path, design: Design, journal: Journal) -> bool:
    """Record what was typed in for runs with no outputs. False if there are other edits too."""
    if journal.y is None or not is_edited(path, design, journal):
        return True
    names = [cleaned(name) for name in next(output_rows(design, journal))[1:]]
    source = Source.of(path, is_limited=False)
    try:
        with warnings.catch_warnings(action="ignore", category=FileWarning):
            table = read_outputs(design, source, columns=names, allow_gaps=True)
    except ValueError:
        return False
    y = table.to_numpy().reshape(design.runs, -1)
    # After an interruption the file is older than the journal, and speaks only for failed runs.
    has_failed = np.isin(np.arange(design.runs), list(journal.failures))
    is_open = has_failed if journal.settings.get("unwritten") else ~journal.finished
    if len(runs := np.flatnonzero(is_open & np.isfinite(y).all(axis=1))):
        journal.note(by_hand=journal.settings.get("by_hand", []) + runs.tolist())
        journal.add(runs, y[runs])
    with source.open() as stream:
        has_more_columns = stream.readline().count(b",") > len(names)
    return not has_more_columns and bool((np.isnan(y) | np.isclose(y, journal.y, 1e-9, 0)).all())


def is_edited(path: Path, design: Design, journal: Journal) -> bool:
    if not path.exists() or _digest(path) == journal.settings.get("written"):
        return False
    content = path.read_bytes()  # a released journal holds no digest
    rows = itertools.islice(output_rows(design, journal), content.count(b"\n"))
    return content.removeprefix(codecs.BOM_UTF8) != csv_bytes(rows).removeprefix(codecs.BOM_UTF8)


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
