"""The cooling of the Earth by sulfate aerosols: a product of nine lognormal inputs."""

from dataclasses import dataclass

import numpy as np
import scipy

from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark, product_indices
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import one_of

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
# These cannot exceed 1 in nature, though a lognormal can.
FRACTIONS = ("T", "1-Ac", "1-Rs", "beta", "Y")
FRACTION_RULES = ("lognormal", "truncated", "capped")
# The variance of the logarithm of each factor.
LOG_VARIANCES = np.array([(power * np.log(spread)) ** 2 for _, spread, power in INPUTS.values()])


@dataclass(frozen=True)
class CutLognormal:
    """A lognormal whose values above 1 are drawn again ("truncated") or set to 1 ("capped")."""

    median: float
    gsd: float
    rule: str

    def _moment_below_one(self, k: float) -> float:
        """The uncut lognormal's E[X**k], counting every value above 1 as zero."""
        mu, s = np.log(self.median), np.log(self.gsd)
        return float(np.exp(k * mu + (k * s) ** 2 / 2) * scipy.special.ndtr(-mu / s - k * s))

    def moment(self, k: float) -> float:
        part, possible = self._moment_below_one(k), self._moment_below_one(0)
        return part / possible if self.rule == "truncated" else part + 1 - possible

    def icdf(self, u: Array) -> Array:
        reach = self._moment_below_one(0) if self.rule == "truncated" else 1
        return np.asarray(np.minimum(self.median * self.gsd ** scipy.special.ndtri(u * reach), 1))

    def mean(self) -> float:
        return self.moment(1)

    def std(self) -> float:
        return float(np.sqrt(self.moment(2) - self.moment(1) ** 2))

    def __repr__(self) -> str:
        return f"lognormal(median={self.median:g}, gsd={self.gsd:g}), {self.rule} at 1"


def radiative_forcing(fractions: str = "lognormal") -> Benchmark:
    """The direct forcing by sulfate aerosols, in W/m².

    Parameters
    ----------
    fractions : str
        As published, five fractions are "lognormal", and can exceed 1. With "truncated" such values
        are drawn again, and with "capped" they are set to 1.

    Returns
    -------
    Benchmark

    References
    ----------
    Azzini, I., Mara, T. A. and Rosati, R. (2021). Comparison of two sets of Monte Carlo estimators
    of Sobol' indices. Environmental Modelling and Software 144, 105167. Table 1.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.radiative_forcing().exact.first_order.sum().round(2).item()
    0.72
    """
    one_of("rule for fractions", fractions, FRACTION_RULES)
    median, _, power = np.array(list(INPUTS.values())).T

    def function(x: Array) -> Array:
        return CONSTANT * np.prod(x, axis=1) * np.prod(x[:, power == 2], axis=1)

    inputs = {name: scipy.stats.lognorm(s=np.log(s), scale=m) for name, (m, s, _) in INPUTS.items()}
    means, relative_variances = median**power * np.exp(LOG_VARIANCES / 2), np.expm1(LOG_VARIANCES)
    for k, (name, (m, s, p)) in enumerate(INPUTS.items()):
        if name in FRACTIONS and fractions != "lognormal":
            inputs[name] = cut = CutLognormal(m, s, fractions)
            means[k] = cut.moment(p)
            relative_variances[k] = cut.moment(2 * p) / means[k] ** 2 - 1
    problem = Problem(inputs)
    exact = product_indices(problem, relative_variances, CONSTANT * np.prod(means))
    source = "Charlson et al. (1992), with the inputs of Azzini, Mara and Rosati (2021), Table 1."
    return Benchmark("Radiative forcing", source, problem, function, exact)
