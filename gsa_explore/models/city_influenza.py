"""A wave of influenza in a city, and the hospital beds that it fills."""

import numpy as np

from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.support.arrays import Array, frozen

PEOPLE = 500_000
DAYS = range(1, 131)
INPUTS: dict[str, tuple[str, dict[str, float]]] = {
    "r0": ("uniform", {"low": 1.5, "high": 1.9}),  # whom one case infects, while none is immune
    "infectious": ("uniform", {"low": 2.5, "high": 4}),  # mean days for each case
    "first_cases": ("loguniform", {"low": 1, "high": 1000}),  # infectious on day 0
    "severity": ("loguniform", {"low": 0.006, "high": 0.018}),  # share of cases who need a bed
    "stay": ("uniform", {"low": 4, "high": 8}),  # mean days in that bed
}


def beds_in_use(x: Array) -> Array:
    """The SIR equations and a ward, by the classical Runge-Kutta method in steps of a day."""
    r0, infectious, first_cases, severity, stay = x.T

    def change(state: Array) -> Array:
        susceptible, ill, in_bed = state
        ending = ill / infectious
        infected = r0 * ending * susceptible / PEOPLE
        return np.array([-infected, infected - ending, severity * ending - in_bed / stay])

    state = np.array([PEOPLE - first_cases, first_cases, np.zeros(len(x))])
    beds = []
    for _ in DAYS:
        k1 = change(state)
        k2 = change(state + k1 / 2)
        k3 = change(state + k2 / 2)
        k4 = change(state + k3)
        state = state + (k1 + 2 * (k2 + k3) + k4) / 6
        beds.append(state[2])
    return np.column_stack(beds)


def influenza() -> Benchmark:
    """Hospital beds in use on 130 days of an epidemic. The city and the ranges are invented.

    Returns
    -------
    Benchmark
        With no exact indices.

    References
    ----------
    The SIR model of Kermack and McKendrick (1927), with a hospital ward added.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> len(gsa.models.influenza().times)
    130
    """
    source = "The SIR model of Kermack and McKendrick (1927), with a hospital ward added."
    problem, outputs = Problem.from_named(INPUTS), tuple(f"day {day}" for day in DAYS)
    times = frozen(np.array(DAYS, dtype=float))
    return Benchmark("City influenza", source, problem, beds_in_use, None, outputs, times)
