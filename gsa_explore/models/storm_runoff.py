"""One storm on a catchment, by the rainfall-runoff model HYMOD."""

import numpy as np

from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.support.arrays import Array, frozen

AREA = 400  # km²
STORM = (15, 60, 25) + (0,) * 11  # mm on each day
INPUTS: dict[str, tuple[str, dict[str, float]]] = {
    "capacity": ("lognormal", {"median": 350, "gsd": 1.3}),  # of the deepest soil, mm
    "shape": ("lognormal", {"median": 1.2, "gsd": 1.35}),  # the larger, the more soil is shallow
    "quick_share": ("uniform", {"low": 0.6, "high": 0.75}),  # of the runoff
    "quick_rate": ("uniform", {"low": 0.5, "high": 0.65}),  # share of a tank that drains in a day
    "slow_rate": ("uniform", {"low": 0.01, "high": 0.05}),
}
CORRELATION = {("capacity", "shape"): 0.97}
WET = 20  # mm that have soaked in before the storm, wherever the soil could hold them


def runoff(capacity: Array, shape: Array) -> Array:
    """The mm that the soil sheds on each day, `(days, n)`. Nothing evaporates in the storm.

    The share of the land that can hold more than c mm is (1 - c / capacity) ** shape.
    """
    fallen = WET + np.cumsum([0, *STORM])[:, None]
    room = capacity / (1 + shape) * np.maximum(1 - fallen / capacity, 0) ** (1 + shape)
    return np.asarray(np.diff(fallen + room, axis=0))


def river_flow(x: Array) -> Array:
    """The runoff passes through three quick tanks in a row, or through one slow tank."""
    capacity, shape, quick_share, quick_rate, slow_rate = x.T
    tanks = np.zeros((4, len(x)))

    def drain(tank: int, inflow: Array, rate: Array) -> Array:
        held = tanks[tank] + inflow
        tanks[tank] = (1 - rate) * held
        return np.asarray(rate * held)

    flows = []
    for shed in runoff(capacity, shape):
        quick = quick_share * shed
        for tank in range(3):
            quick = drain(tank, quick, quick_rate)
        flows.append(quick + drain(3, (1 - quick_share) * shed, slow_rate))
    return np.column_stack(flows) * AREA * 1000 / 86_400  # from mm a day to m³/s


def catchment() -> Benchmark:
    """A river's flow on 14 days after a storm, in m³/s, by HYMOD. All the numbers are assumed.

    Returns
    -------
    Benchmark
        With no exact indices.

    References
    ----------
    Wagener et al. (2001). Its soil is that of Moore (1985).

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> len(gsa.models.catchment().outputs)
    14
    """
    source = "HYMOD: see Wagener et al. (2001). Its soil is that of Moore (1985)."
    problem = Problem.from_named(INPUTS, correlation=CORRELATION)
    days = range(1, len(STORM) + 1)
    outputs, times = tuple(f"day {day}" for day in days), frozen(np.array(days, dtype=float))
    return Benchmark("Storm runoff", source, problem, river_flow, None, outputs, times)
