"""A design as JSON and plain arrays, and back. docs/study-format.md describes the format.

Everything that was drawn or searched is stored, so a study opens the same whatever later versions
of NumPy, SciPy or this package would have drawn from its seed.
"""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from gsa_explore.core.design import Design
from gsa_explore.core.own_sampler import as_plain
from gsa_explore.core.plan import Plan
from gsa_explore.core.samplers import ALL_SAMPLERS, Sampler
from gsa_explore.core.seeds import Streams
from gsa_explore.core.stored_problem import decode_problem, encode_problem
from gsa_explore.methods import method_named
from gsa_explore.methods.auto.design import Stage, StagedPlan
from gsa_explore.methods.dependent import table as dependent
from gsa_explore.methods.given_data.design import SamplePlan
from gsa_explore.methods.other_measures import table as other_measures
from gsa_explore.methods.pick_freeze.design import PickFreezePlan
from gsa_explore.methods.replicated.design import ReplicatedPlan
from gsa_explore.methods.spectral.design import CurvePlan
from gsa_explore.methods.spectral.frequencies import Reading
from gsa_explore.methods.variogram.design import StarPlan
from gsa_explore.support.arrays import Array, frozen
from gsa_explore.support.errors import SizeError

VERSION = 2
READABLE = (1, 2)  # version 2 only adds to version 1, so one decoder reads both
# Each layout's name in the file, its class, and the fields that are stored.
LAYOUTS: dict[str, tuple[type[Plan], tuple[str, ...]]] = {
    "pick-freeze": (PickFreezePlan, ("matrices", "sampler")),
    "sample": (SamplePlan, ("sampler",)),
    "replicated": (ReplicatedPlan, ("hypercube_rows", "q", "totals", "asymptotic_rows")),
    "stages": (StagedPlan, ("stages", "budget", "precision")),
    "curves": (CurvePlan, ("kind", "configurations", "omega", "reading", "random_phases", "delta")),
    "stars": (StarPlan, ("sampler", "levels")),
    **other_measures.LAYOUTS,
    **dependent.LAYOUTS,
}
OWN = "own:"  # before the name of a sampler that is not one of ours


@dataclass(frozen=True)
class _Remembered:
    """Of a user's sampler, a study keeps the name and the points, but not the code."""

    name: str

    def __call__(self, *_: Any) -> Array:
        raise SizeError(
            f"This study cannot be extended: it keeps the points of your sampler {self}, but not "
            "the sampler. Make a new study with more replicates."
        )

    def __str__(self) -> str:
        return self.name


def _encode_sampler(sampler: Sampler) -> str:
    if sampler.is_own:
        return f"{OWN}{sampler.draw}"
    return next(name for name, each in ALL_SAMPLERS.items() if each == sampler)


def _decode_sampler(name: str) -> Sampler:
    if name.startswith(OWN):
        return Sampler(_Remembered(name.removeprefix(OWN)), extendable=False, is_own=True)
    return ALL_SAMPLERS[name]


# (to JSON, from JSON) for the fields that are not plain already.
CONVERTERS: dict[str, tuple[Any, Any]] = {
    "sampler": (_encode_sampler, _decode_sampler),
    "reading": (asdict, lambda fields: Reading(**fields)),
    "omega": (np.ndarray.tolist, np.array),
    "stages": (list, lambda stages: tuple(Stage(*each) for each in stages)),
    "matrices": (list, tuple),
    "configurations": (list, lambda splits: tuple(tuple(map(tuple, groups)) for groups in splits)),
}


def encode(design: Design) -> tuple[dict[str, Any], dict[str, Array]]:
    plan = design.plan
    layout, fields = next((k, fields) for k, (cls, fields) in LAYOUTS.items() if type(plan) is cls)
    description = {
        "format": VERSION,
        "method": design.method,
        "options": as_plain(design.options),
        "seed": design.seed,
        "n": design.n,
        "replicates": design.replicates,
        "runs": design.runs,
        **encode_problem(design.problem),
        "layout": layout,
        "plan": {name: _converted(name, getattr(plan, name), 0) for name in fields},
    }
    return description, {"x": design.x, **plan.draws}


def decode(description: dict[str, Any], arrays: dict[str, Array]) -> Design:
    problem = decode_problem(description)
    streams = Streams(description["seed"], range(description["replicates"]))
    cls, fields = LAYOUTS[description["layout"]]
    settings = {name: _converted(name, description["plan"][name], 1) for name in fields}
    x = frozen(arrays.pop("x"))
    plan = cls(problem.varying, streams, description["n"], **settings).with_draws(arrays)
    design = Design(method_named(description["method"]), plan, description["options"], problem)
    if x.shape != (design.runs, len(problem.names)):
        raise ValueError("its description does not match its runs")
    return design.with_first_runs(x)


def _converted(name: str, value: Any, direction: int) -> Any:
    return CONVERTERS[name][direction](value) if name in CONVERTERS else value
