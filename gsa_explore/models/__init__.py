"""Benchmark models. Each function returns a callable with `.problem` and `.exact`.

`BY_NAME` maps names to those that any method takes. `ALL_BY_NAME` adds those with correlations or
a seed. The models of the case studies are in neither.
"""

from collections.abc import Callable

from gsa_explore.models.benchmark import Benchmark
from gsa_explore.models.bratley_function import bratley
from gsa_explore.models.city_influenza import influenza
from gsa_explore.models.correlated_normals import correlated_sum
from gsa_explore.models.ishigami_function import ishigami
from gsa_explore.models.morokoff_function import morokoff
from gsa_explore.models.nuclear_waste import level_e
from gsa_explore.models.polynomial_to_screen import forty_inputs
from gsa_explore.models.random_functions import random_function
from gsa_explore.models.river_flood import flood
from gsa_explore.models.school_epidemic import epidemic
from gsa_explore.models.seeded_ishigami import noisy_ishigami
from gsa_explore.models.sobol_g_function import g_function
from gsa_explore.models.steel_column import column
from gsa_explore.models.storm_runoff import catchment
from gsa_explore.models.suites import suite
from gsa_explore.models.sulfate_forcing import radiative_forcing

__all__ = [
    "ALL_BY_NAME",
    "BY_NAME",
    "Benchmark",
    "bratley",
    "catchment",
    "column",
    "correlated_sum",
    "epidemic",
    "flood",
    "forty_inputs",
    "g_function",
    "influenza",
    "ishigami",
    "level_e",
    "morokoff",
    "noisy_ishigami",
    "radiative_forcing",
    "random_function",
    "suite",
]

# For menus and the command line.
BY_NAME: dict[str, Callable[..., Benchmark]] = {
    make.__name__: make
    for make in (
        ishigami,
        g_function,
        bratley,
        morokoff,
        forty_inputs,
        radiative_forcing,
        level_e,
        random_function,
        flood,
    )
}
# With those that only some methods can take: they have correlations, or a seed.
ALL_BY_NAME = BY_NAME | {make.__name__: make for make in (correlated_sum, noisy_ishigami, epidemic)}
