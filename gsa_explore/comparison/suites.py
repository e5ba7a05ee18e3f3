"""Methods against each other on many problems."""

import contextlib
import functools
import hashlib
import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.comparison import race_folder
from gsa_explore.comparison.cells import Cell, Facts, Key, Settings
from gsa_explore.comparison.entries import (
    Entry,
    MethodSpec,
    OwnEntry,
    checked_budgets,
    entries_of,
    name_of_own,
)
from gsa_explore.comparison.suite_standings import Standings
from gsa_explore.comparison.trials import MOST_REPEATS, MethodFailed, Race, in_words
from gsa_explore.core import intervals
from gsa_explore.core.notes import ComparisonWarning, warn
from gsa_explore.core.seeds import Rng, seed_from
from gsa_explore.diagnostics.own_points import uneven_points
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.running.failures import Failure
from gsa_explore.running.fingerprint import fingerprint
from gsa_explore.running.pickled import portable
from gsa_explore.running.progress import progress_bar
from gsa_explore.running.runner import Runner
from gsa_explore.running.workers import Pool
from gsa_explore.support.errors import SizeError, counted, whole_number


def compare_suite(
    models: Sequence[Benchmark] | Mapping[str, Benchmark],
    methods: Sequence[MethodSpec],
    *,
    budgets: Sequence[int],
    repeats: int = 1,
    rng: Rng = None,
    folder: str | Path | None = None,
    level: float | None = 0.95,
    kind: str | None = None,
    resamples: int = 200,
    workers: int | None = None,
    executor: Any = None,
    timeout: float | None = None,
    progress: bool | Callable[[float], None] | None = None,
    **options: Any,
) -> Standings:
    """Run each method on each problem at each budget.

    A result depends only on `rng`, the problem and its name, the method and the budget. A method
    that fails on a problem, or overspends, is recorded as failed there.

    Parameters
    ----------
    models : list or dict
        Benchmarks with one output and exact indices, such as `models.suite("puy")`. A dict gives
        them names of its own.
    methods : list
        As for `compare`.
    budgets : list of int
        The most model runs for one study.
    repeats : int
        The independent studies of each method, on each problem at each budget.
    rng : int or Generator, optional
        The same number gives the same points. By default the folder's, or else a new one.
    folder : path, optional
        Keeps each result as it comes. The same call then resumes, and computes only what is new:
        further methods, problems or budgets, or a method whose code has changed.
    level, kind, resamples
        As for `Result.interval`. `level=None` skips the intervals, and saves their time.
    workers : int, optional
        Work in so many processes.
    executor : concurrent.futures.Executor, optional
        Work on this, such as Dask's `client.get_executor()`.
    timeout : float, optional
        The most seconds for one method's repeats on one problem.
    progress : bool or callable, optional
        Whether to show a bar, or a function to call with the share done.
    **options
        They go to every method that takes them.

    Returns
    -------
    Standings

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> suite = gsa.models.suite("papers")
    >>> race = gsa.compare_suite(suite, ["homma-saltelli", "ia"], budgets=[2000], rng=1)
    >>> race.ranking("total", by="kendall").method.tolist()
    ['ia', 'homma-saltelli']
    """
    repeats = whole_number("repeats", repeats, maximum=MOST_REPEATS)
    intervals.check_settings(0.95 if level is None else level, kind, resamples)
    budgets, pool = sorted(checked_budgets(budgets)), Pool(workers, executor, timeout)
    entries = {entry.label: entry for entry in entries_of(methods, options)}
    named = _by_name(models)
    problems = {name: Facts.of(name, model) for name, model in named.items()}
    for entry in entries.values():
        _try_out(entry, next(iter(named.values())), budgets[-1])

    path = None if folder is None else Path(folder)
    stored = race_folder.stored_in(path) if path else None
    seed = stored.settings.seed if stored and rng is None else seed_from(rng)
    settings = Settings(seed, repeats, level and float(level), kind, int(resamples))
    if path and stored:
        stored.check_is_of(path, settings, problems, budgets)
    elif path:
        race_folder.begin(path, settings)
    stored = stored or race_folder.Stored(settings)

    with _keeping(race_folder.Log(path), stored, entries, problems, budgets) as (versions, log):
        keys = [Key(label, name, at) for name in named for at in budgets for label in entries]
        cells = {
            k: stored.cells[at] for k in keys if (at := (k, versions[k.method])) in stored.cells
        }
        tasks = _tasks([key for key in keys if key not in cells], named)
        work = functools.partial(_cell, entries, settings)
        with (
            contextlib.closing(pool),
            contextlib.closing(pool.completed(work, tasks)) as results,
            progress_bar(len(keys) - len(cells), progress, unit="results") as advance,
        ):
            for (key, _), found in results:
                if isinstance(found, Failure):  # its worker died or overran, and may not next time
                    cells[key] = Cell(failure=found.message)
                else:
                    log.cell(key, versions[key.method], cells.setdefault(key, found))
                advance(1)
    _warn_of_failures({key: cells[key] for key in keys})
    names = {label: entry.name for label, entry in entries.items()}
    return Standings(names, problems, tuple(budgets), settings, cells)


def _by_name(models: Any) -> dict[str, Benchmark]:
    if isinstance(models, str) or not np.iterable(models):
        raise ValueError(f"models must be a list, such as models.suite('puy'), not {models!r}.")
    if isinstance(models, Mapping):
        pairs = [(str(name), model) for name, model in models.items()]
    else:
        pairs = [(name_of_own(model), model) for model in models]
    if not pairs:
        raise ValueError("There are no models to race on.")
    ((name, count),) = Counter(name for name, _ in pairs).most_common(1)
    if count > 1:
        raise ValueError(f"{count} models are named {name!r}. Give a dict, with a name for each.")
    return dict(pairs)


def _try_out(entry: Entry, model: Benchmark, budget: int) -> None:
    """A mistyped option is an error at once, and not a failure on every problem."""
    if not isinstance(entry, OwnEntry):
        with contextlib.suppress(SizeError):
            for note in uneven_points(entry.design(model.problem, budget, 0).plan):
                warn(note, note.category)


@contextlib.contextmanager
def _keeping(
    log: race_folder.Log,
    stored: race_folder.Stored,
    entries: Mapping[str, Entry],
    problems: Mapping[str, Facts],
    budgets: list[int],
) -> Iterator[tuple[dict[str, str], race_folder.Log]]:
    """Enters what is new in the folder, and gives each method's version."""
    digests = {label: _digest(entry) if log.folder else "" for label, entry in entries.items()}
    versions = {label: stored.aliases.get((label, each), each) for label, each in digests.items()}
    with contextlib.closing(log):
        for name in (name for name in problems if name not in stored.problems):
            log.problem(name, problems[name])
        if not stored.budgets >= {*budgets}:
            log.write({"budgets": budgets})
        for label, entry in entries.items():
            if label in stored.methods and (label, digests[label]) not in stored.aliases:
                warn(
                    f"{label!r} has changed since it raced, so it is run again.", ComparisonWarning
                )
            if stored.methods.get(label) != (entry.name, versions[label]):
                log.method(label, entry.name, versions[label], digests[label])
        try:
            yield versions, log
        except BaseException as error:
            if log.folder:
                error.add_note(f"The finished results are in {log.folder}. The same call resumes.")
            raise
        finally:
            # A method that keeps a count or a cache has changed by running, and is still itself.
            for label, entry in entries.items() if log.folder else ():
                if (digest := _digest(entry)) != digests[label]:
                    log.method(label, entry.name, versions[label], digest)


def _digest(entry: Entry) -> str:
    code: Any
    if isinstance(entry, OwnEntry):
        code, options = entry.function, entry.options
    else:
        # Ours are known by name. A registered formula is among the arguments of `prepare`.
        code = entry.method.prepare if entry.method.is_own else None
        options = {
            "n": entry.n,
            "replicates": entry.replicates,
            **entry.for_plan,
            **entry.for_estimator,
        }
    parts = [entry.name, *(fingerprint(each) for each in (code, *options.values())), *options]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class _Carried:
    """A model that can go to another process, even if it holds a lambda."""

    model: Benchmark

    def __reduce__(self) -> tuple[Any, ...]:
        return _Carried, (portable(self.model),)


def _tasks(
    keys: list[Key], models: Mapping[str, Benchmark]
) -> Iterator[list[tuple[Key, _Carried]]]:
    """A problem's cells travel together, so that it is sent once."""
    for name, own in itertools.groupby(keys, lambda key: key.problem):
        carried = _Carried(models[name])
        yield [(key, carried) for key in own]


def _cell(entries: Mapping[str, Entry], settings: Settings, item: tuple[Key, _Carried]) -> Cell:
    key, entry, model = item[0], entries[item[0].method], item[1].model
    # The same for every method, so that those with the same design share its luck.
    seed = int(hashlib.sha256(repr((settings.seed, key.problem)).encode()).hexdigest()[:13], 16)
    try:
        runner = Runner(model, model.problem, Pool(), vectorized=True)
        race = Race(runner, lambda _: None, *settings[1:])
        if isinstance(entry, OwnEntry):
            trial = race.own_trial(entry, key.budget, model.problem, seed)
        else:
            trial = race.trial(entry, key.budget, entry.design(model.problem, key.budget, seed))
    except MemoryError:
        raise
    except MethodFailed as error:
        return Cell(failure=str(error))
    except Exception as error:
        return Cell(failure=in_words(Failure.of(error)))
    parts = trial.estimates, trial.low, trial.high
    arrays = [{order: each[:, 0].copy() for order, each in part.items()} for part in parts]
    return Cell(trial.runs, trial.seconds, trial.interval, arrays[0], arrays[1], arrays[2])


def _warn_of_failures(cells: Mapping[Key, Cell]) -> None:
    failed = [key for key, cell in cells.items() if cell.failure]
    for (method, budget), count in Counter((key.method, key.budget) for key in failed).items():
        first = next(key for key in failed if (key.method, key.budget) == (method, budget))
        warn(
            f"{method!r} has no result on {counted(count, 'problem')} at a budget of {budget:,}, "
            f"and gets the worst score there. On {first.problem!r}: {cells[first].failure}",
            ComparisonWarning,
        )
