"""A race's results on disk. docs/workbench.md describes the format.

Nothing is ever rewritten: each run of a race appends to a file of its own. So a kill loses at most
the line that it interrupts, and two runs can share a folder.
"""

import base64
import json
import os
import secrets
import time
import zlib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import numpy as np

from gsa_explore import __version__
from gsa_explore.comparison.cells import Cell, Facts, Key, Settings
from gsa_explore.comparison.suite_standings import Standings
from gsa_explore.core.notes import FileWarning, warn
from gsa_explore.support.arrays import Array, frozen
from gsa_explore.support.errors import counted, listing, quoted
from gsa_explore.support.paths import naming, replacing

VERSION = 1
HEADER, RESULTS = "race.json", "results-*.jsonl"
ARRAYS = "estimates", "low", "high"


@dataclass
class Stored:
    """All that a folder holds. A method's version is a digest of its code and options."""

    settings: Settings
    problems: dict[str, Facts] = field(default_factory=dict)
    budgets: set[int] = field(default_factory=set)
    methods: dict[str, tuple[str, str]] = field(default_factory=dict)  # latest name and version
    aliases: dict[tuple[str, str], str] = field(default_factory=dict)  # label and digest: version
    cells: dict[tuple[Key, str], Cell] = field(default_factory=dict)

    def take(self, record: dict[str, Any]) -> None:
        match record:
            case {"cell": [method, problem, budget], "version": version}:
                arrays: dict[str, Any] = {name: _decoded_all(record[name]) for name in ARRAYS}
                facts = {name: record[name] for name in ("runs", "interval", "failure")}
                seconds = np.nan if record["seconds"] is None else record["seconds"]
                cell = Cell(seconds=seconds, **facts, **arrays)
                self.cells[Key(method, problem, budget), version] = cell
            case {"problem": name}:
                arrays = {each: _decoded_all(record[each]) for each in ("exact", "margins")}
                names, probe = tuple(record["names"]), _decoded(record["probe"])
                self.problems[name] = Facts(names, probe=probe, **arrays)
            case {"method": label, "name": name, "version": version, "digest": digest}:
                self.methods[label], self.aliases[label, digest] = (name, version), version
            case _:
                self.budgets.update(record["budgets"])

    def check_is_of(
        self,
        folder: Path,
        settings: Settings,
        problems: Mapping[str, Facts],
        budgets: Collection[int],
    ) -> None:
        """A race may gain or leave out methods, problems and budgets, but not swap the last two."""
        stored, given = self.settings._asdict(), settings._asdict()
        reasons = [
            f"its {k} is {stored[k]}, not {given[k]}" for k in given if stored[k] != given[k]
        ]
        if self.problems.keys() - problems.keys() and problems.keys() - self.problems.keys():
            reasons.append(
                f"it has other problems, such as {min(self.problems.keys() - problems.keys())!r}"
            )
        if self.budgets - {*budgets} and {*budgets} - self.budgets:
            reasons.append(f"its budgets are {listing(sorted(self.budgets))}")
        if changed := [n for n, f in problems.items() if not self.problems.get(n, f).is_like(f)]:
            reasons.append(f"its {quoted(changed, 3)} had other inputs, outputs or exact indices")
        if reasons:
            raise ValueError(
                f"{folder} holds another race: {'; '.join(reasons)}. Give this one a new folder."
            )


class Log:
    """The file that one run of a race appends to. It is made when there is something to write."""

    def __init__(self, folder: Path | None):
        self.folder = folder
        self._stream: IO[bytes] | None = None

    def write(self, record: dict[str, Any]) -> None:
        if self.folder is None:
            return
        if self._stream is None:
            name = RESULTS.replace("*", f"{time.time_ns():020}-{secrets.token_hex(4)}")
            self._stream = (self.folder / name).open("xb", buffering=0)
        content = json.dumps(record, default=_encoded).encode()
        line = b'{"crc": %d, "record": %s}\n' % (zlib.crc32(content), content)
        with naming(Path(str(self._stream.name))):
            while line:
                line = line[self._stream.write(line) :]

    def problem(self, name: str, facts: Facts) -> None:
        arrays = {"exact": facts.exact, "margins": facts.margins, "probe": facts.probe}
        self.write({"problem": name, "names": facts.names, **arrays})

    def method(self, label: str, name: str, version: str, digest: str) -> None:
        self.write({"method": label, "name": name, "version": version, "digest": digest})

    def cell(self, key: Key, version: str, cell: Cell) -> None:
        facts = {name: getattr(cell, name) for name in ("runs", "interval", "failure", *ARRAYS)}
        seconds = None if cell.failure else cell.seconds
        self.write({"cell": key, "version": version, "seconds": seconds, **facts})

    def close(self) -> None:
        if self._stream is not None:
            with self._stream:
                os.fsync(self._stream.fileno())


def stored_in(folder: Path) -> Stored | None:
    """None if the folder is new or empty."""
    if not (folder / HEADER).is_file():
        if folder.is_file() or any(each.name[0] != "." for each in folder.glob("*")):
            raise ValueError(f"{folder} is not empty, and holds no {HEADER}. Give a new folder.")
        return None
    stored = Stored(_settings_in(folder / HEADER))
    for path in sorted(folder.glob(RESULTS)):
        for record in _records(path):
            stored.take(record)
    return stored


def begin(folder: Path, settings: Settings) -> None:
    header = {"format": VERSION, "gsa_explore": __version__, **settings._asdict()}
    with replacing(folder / HEADER) as stream:
        stream.write(json.dumps(header, indent=1).encode())


def read_race(folder: str | Path) -> Standings:
    """Open a race's folder, without its models or methods, and without running anything.

    Parameters
    ----------
    folder : path
        As given to `compare_suite`.

    Returns
    -------
    Standings
        With every method that it holds, each as it was last run.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> suite = gsa.models.suite("papers", count=2)
    >>> race = gsa.compare_suite(suite, ["ia"], budgets=[500], rng=1, folder="race")
    >>> gsa.read_race("race").to_frame().equals(race.to_frame())
    True
    """
    folder = Path(folder)
    stored = stored_in(folder) if (folder / HEADER).is_file() else None
    if stored is None or not (stored.methods and stored.problems and stored.budgets):
        raise ValueError(f"{folder} holds no race: compare_suite(folder=...) makes one.")
    names = {label: name for label, (name, _) in stored.methods.items()}
    latest = {(label, version) for label, (_, version) in stored.methods.items()}
    cells = {
        key: cell
        for (key, version), cell in stored.cells.items()
        if (key.method, version) in latest
    }
    race = Standings(names, stored.problems, tuple(sorted(stored.budgets)), stored.settings, cells)
    if missing := len(names) * len(race.problems) * len(race.budgets) - len(cells):
        warn(
            f"The race in {folder} lacks {counted(missing, 'result')}, which a ranking counts as "
            "failed. Run it again to finish it.",
            FileWarning,
        )
    return race


def _settings_in(path: Path) -> Settings:
    try:
        header = json.loads(path.read_bytes())
        version = header["format"]
        if version == VERSION:
            return Settings(*(header[name] for name in Settings._fields))
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is damaged, or is not of a race. Give a new folder.") from None
    raise ValueError(
        f"{path} has format {version!r}, and this version reads format {VERSION}. "
        "Upgrade gsa-explore."
    )


def _records(path: Path) -> Iterator[dict[str, Any]]:
    damaged = 0
    with path.open("rb") as stream:
        for line in stream:
            head, _, content = line.rstrip().partition(b', "record": ')
            if head == b'{"crc": %d' % zlib.crc32(content[:-1]):
                yield json.loads(content[:-1])
            elif line.strip() and line.endswith(b"\n"):  # else a kill cut it short
                damaged += 1
    if damaged:
        warn(f"{path} has {counted(damaged, 'damaged line')}, left out.", FileWarning)


def _encoded(array: Array) -> dict[str, Any]:
    content = base64.b64encode(np.asarray(array, "<f8").tobytes()).decode()
    return {"shape": array.shape, "float64": content}


def _decoded(stored: dict[str, Any]) -> Array:
    return frozen(
        np.frombuffer(base64.b64decode(stored["float64"]), "<f8").reshape(stored["shape"])
    )


def _decoded_all(stored: dict[str, Any]) -> dict[str, Array]:
    return {order: _decoded(each) for order, each in stored.items()}
