"""The cooling of the Earth by sulfate aerosols: a product of nine lognormal inputs."""

import numpy as np
import scipy

from gsa_explore.core.arrays import Array
from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark, product_indices

SOLAR_CONSTANT = 1366  # W/m²
EARTH_AREA = 5.1e14  # m²
DAYS_A_YEAR = 365.25
# Q is in 1e12 g a year and L in days.
CONSTANT = -SOLAR_CONSTANT / 2 * 3 * 1e12 / DAYS_A_YEAR / EARTH_AREA

# Geometric mean, geometric standard deviation, and the power with which the input enters.
INPUTS = {
    "T": (0.76, 1.2, 2),  # transmittance of the air above the aerosol
    "1-Ac": (0.39, 1.1, 1),  # share of the sky without cloud
    "1-Rs": (0.85, 1.1, 2),  # one minus the albedo of the surface
    "beta": (0.30, 1.3, 1),  # share of the light scattered upwards
    "psi_e": (5.0, 1.4, 1),  # scattering efficiency, m²/g
    "f_psi": (1.70, 1.2, 1),  # its growth with humidity
    "Q": (71, 1.15, 1),  # sulfur emitted
    "Y": (0.5, 1.5, 1),  # share of SO2 that becomes sulfate
    "L": (5.5, 1.5, 1),  # lifetime of sulfate
}
# The variance of the logarithm of each factor.
LOG_VARIANCES = np.array([(power * np.log(spread)) ** 2 for _, spread, power in INPUTS.values()])


def radiative_forcing() -> Benchmark:
    """The direct forcing by sulfate aerosols, in W/m²."""
    median, _, power = np.array(list(INPUTS.values())).T

    def function(x: Array) -> Array:
        return CONSTANT * np.prod(x, axis=1) * np.prod(x[:, power == 2], axis=1)

    problem = Problem(
        {name: scipy.stats.lognorm(s=np.log(s), scale=m) for name, (m, s, _) in INPUTS.items()}
    )
    mean = CONSTANT * np.prod(median**power * np.exp(LOG_VARIANCES / 2))
    exact = product_indices(problem, np.expm1(LOG_VARIANCES), mean)
    source = "Charlson et al. (1992), with the inputs of Azzini, Mara and Rosati (2021), Table 1."
    return Benchmark("Radiative forcing", source, problem, function, exact)
