"""The Ishigami function: x2 acts alone, and x3 only together with x1."""

from dataclasses import replace

import numpy as np

from gsa_explore.models.benchmark import Benchmark, numbered_inputs, shares
from gsa_explore.support.arrays import Array, frozen
from gsa_explore.support.errors import finite_number


def ishigami(a: float = 7, b: float = 0.1, f0: float = 0) -> Benchmark:
    """f0 + sin x1 + a sin² x2 + b x3⁴ sin x1, with each input uniform on (-π, π).

    Parameters
    ----------
    a, b, f0 : float
        The constants of that formula. f0 changes no index.

    Returns
    -------
    Benchmark

    References
    ----------
    Ishigami, T. and Homma, T. (1990). An importance quantification technique in uncertainty
    analysis for computer models. First International Symposium on Uncertainty Modeling and
    Analysis, IEEE, 398-403.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.ishigami().exact.first_order.round(4)
    array([0.3139, 0.4424, 0.    ])
    """
    a, b, f0 = finite_number("a", a), finite_number("b", b), finite_number("f0", f0)

    def function(x: Array) -> Array:
        return f0 + np.sin(x[:, 0]) * (1 + b * (x[:, 2] ** 2) ** 2) + a * np.sin(x[:, 1]) ** 2

    v1 = (1 + b * np.pi**4 / 5) ** 2 / 2
    v2 = a**2 / 8
    v13 = 8 * b**2 * np.pi**8 / 225
    problem = numbered_inputs(3, -np.pi, np.pi)
    exact = shares(problem, v1 + v2 + v13, [v1, v2, 0], [0, v13, 0], [v1 + v13, v2, v13])
    mean_square = 1 + 2 * b * np.pi**4 / 5 + b**2 * np.pi**8 / 9
    nu = np.array([mean_square / 2, a**2 / 2, 8 * b**2 * np.pi**6 / 7])
    slopes = {"nu": frozen(nu), "bound": frozen(4 * nu / exact.variance)}
    exact = replace(exact, measures={**exact.measures, **slopes})
    source = "Ishigami and Homma (1990); f0 from Azzini, Mara and Rosati (2021), Eq. 14."
    return Benchmark("Ishigami function", source, problem, function, exact)
