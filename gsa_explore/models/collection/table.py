"""Every model of the collection, with its true indices."""

import functools
import json
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gsa_explore.core.indices import Indices
from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.models.collection.assorted import ASSORTED
from gsa_explore.models.collection.held_out import HELD_OUT
from gsa_explore.models.collection.parts import Function
from gsa_explore.models.collection.smooth import SMOOTH
from gsa_explore.support.arrays import frozen

REFERENCES = Path(__file__).with_name("references.json")  # by tools/write_references.py


class Member(NamedTuple):
    kind: str  # "course", "smooth", "rough" or "heavy" (in its tails)
    function: Function
    problem: Problem
    is_held_out: bool = False


MODELS = {
    **{name: Member(*each) for name, each in ASSORTED.items()},
    **{name: Member("smooth", *each) for name, each in SMOOTH.items()},
    **{name: Member(*each, is_held_out=True) for name, each in HELD_OUT.items()},
}


@functools.cache
def benchmark(name: str) -> Benchmark:
    """With exact indices, or else those of a large reference run, and their margins."""
    kind, function, problem, _ = MODELS[name]
    source = f"One of the assorted suite's {kind} models."
    if isinstance(function, Benchmark):
        return replace(function, name=name, source=function.source or source)
    stored = _references()[name]

    def indices(first: list[float], total: list[float]) -> Indices:
        return Indices(
            names=problem.names,
            first_order=frozen(np.array(first)),
            total_order=frozen(np.array(total)),
            variance=stored["variance"],
        )

    exact, margins = indices(*stored["indices"]), indices(*stored["margins"])
    source += " Its indices come from a large reference run: see its margins."
    return Benchmark(name, source, problem, function, exact, margins=margins)


@functools.cache
def _references() -> dict[str, Any]:
    return dict(json.loads(REFERENCES.read_text(encoding="utf-8")))
