"""Estimates too slow to compute as a lesson opens. `tools/write_paper_data.py` writes them.

A file holds the contests of some figures at their printed settings. Repeats are independent, so
its first repeats also serve a contest that has fewer.
"""

import functools
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gsa_explore.comparison.standings import Comparison, Trial
from gsa_explore.papers.contests import Contest
from gsa_explore.support.arrays import Array, frozen

FOLDER = Path(__file__).parent / "data"
FACTS = ("label", "method", "budget", "runs", "n", "outputs", "interval")
PARTS = ("estimates", "low", "high")


def write(name: str, found: Mapping[Contest, Comparison]) -> Path:
    index: dict[Any, Any] = {}
    arrays: dict[str, Any] = {}
    for contest, comparison in found.items():
        place = len(index)
        trials = [{fact: getattr(trial, fact) for fact in FACTS} for trial in comparison.trials]
        index[contest.key] = {"place": place, "repeats": comparison.repeats, "trials": trials}
        for k, trial in enumerate(comparison.trials):
            kind = np.float32 if len(trial.outputs) > 1 else float  # to keep the package small
            for part in PARTS:
                for order, values in getattr(trial, part).items():
                    arrays[f"{place}.{k}.{part}.{order}"] = values.astype(kind)
    np.savez_compressed(FOLDER / f"{name}.npz", index=json.dumps(index), **arrays)
    _opened.cache_clear()
    return FOLDER / f"{name}.npz"


@functools.cache
def _opened(name: str) -> tuple[dict[str, Any], dict[str, Array]]:
    with np.load(FOLDER / f"{name}.npz") as file:
        arrays = dict(file)
    return json.loads(str(arrays.pop("index"))), arrays


def find(name: str, contest: Contest) -> Comparison | None:
    if not contest.key or not (FOLDER / f"{name}.npz").exists():
        return None
    index, arrays = _opened(name)
    entry = index.get(contest.key)
    if entry is None or entry["repeats"] < contest.repeats:
        return None

    def trial(k: int, facts: dict[str, Any]) -> Trial:
        parts: dict[str, Any] = {part: {} for part in PARTS}
        for part, by_order in parts.items():
            for order in contest.orders:
                if (values := arrays.get(f"{entry['place']}.{k}.{part}.{order}")) is not None:
                    by_order[order] = frozen(values[: contest.repeats].astype(float))
        parts["outputs"] = tuple(facts["outputs"])
        return Trial(**facts | parts)

    trials = tuple(trial(*each) for each in enumerate(entry["trials"]))
    model = contest.benchmark
    return Comparison(trials, (), model.problem.names, model.exact, contest.repeats, contest.rng)
