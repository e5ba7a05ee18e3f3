"""A reconstruction of Level E: the dose from buried nuclear waste, over nine million years.

Iodine-129 and the chain Np-237 -> U-233 -> Th-229 leach from a repository, cross two layers of
rock and reach a stream. The transport equations are linear, so their Laplace transform has a
closed form, which a contour integral inverts. docs/level-e.md gives the equations, and says which
constants are unconfirmed.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from gsa_explore.core.problem import Problem
from gsa_explore.models.benchmark import Benchmark
from gsa_explore.support.arrays import Array, blocks, frozen
from gsa_explore.support.errors import finite_number

# For I-129, Np-237, U-233 and Th-229.
DECAY = (4.41e-8, 3.24e-7, 4.37e-6, 9.44e-5)  # 1/yr
INVENTORY = (100, 1000, 100, 1000)  # mol
DOSE_FACTOR = (56, 6.8e3, 5.9e3, 1.8e6)  # Sv/mol
RETENTION = (100, 10, 100)  # of the chain alone: it multiplies RC
DISPERSION = (10, 5)  # m, in each layer
WATER_DRUNK = 0.73  # m³/yr

TIMES = frozen(np.outer([1e4, 1e5, 1e6], range(1, 10)).ravel()[1:])  # yr
RANGES = {
    "T": (100, 1000),  # containment time, yr
    "kI": (1e-3, 1e-2),  # leach rate of iodine, 1/yr
    "kC": (1e-6, 1e-5),  # leach rate of the chain, 1/yr
    "v1": (1e-3, 1e-1),  # water velocity in layer 1, m/yr
    "l1": (100, 500),  # length of layer 1, m
    "RI1": (1, 5),  # retention of iodine in layer 1
    "RC1": (3, 30),  # retention of the chain in layer 1
    "v2": (1e-2, 1e-1),
    "l2": (50, 200),
    "RI2": (1, 5),
    "RC2": (3, 30),
    "W": (1e5, 1e7),  # stream flow, m³/yr
}
LOG_UNIFORM = ("kI", "kC", "v1", "v2", "W")
# The inversion is checked up to these lengths and down to these dispersions, in m.
LONGEST, LEAST_DISPERSION = (600, 300), (2.5, 1.25)
# The contour. A wider tilt enters the region where a sharp pulse's transform is huge, and a
# narrower one needs more nodes. At its far end, exp(s t) is below 1e-16 at all the times.
NODES, TILT, REACH = 128, 0.4, 10
SCALE = 4 / TIMES[-1]  # 1/yr


class Constants(NamedTuple):
    inventory: Array
    dose_factor: Array
    retention: Array
    dispersion: Array
    water_drunk: float


def level_e(
    *,
    inventory: ArrayLike = INVENTORY,
    dose_factor: ArrayLike = DOSE_FACTOR,
    retention: ArrayLike = RETENTION,
    dispersion: ArrayLike = DISPERSION,
    water_drunk: float = WATER_DRUNK,
) -> Benchmark:
    """The dose from buried nuclear waste in Sv/yr, at 26 `times`, from 12 inputs.

    It is a reconstruction, and its arguments are the constants that are unconfirmed.

    Parameters
    ----------
    inventory, dose_factor : array
        In mol, and in Sv/mol, of I-129, Np-237, U-233 and Th-229.
    retention : array
        The multipliers of the last three.
    dispersion : array
        Each layer's dispersion length, in m.
    water_drunk : float
        In m³/yr.

    Returns
    -------
    Benchmark
        With no exact indices.

    References
    ----------
    Gilquin, L., Arnaud, E., Prieur, C. and Janon, A. (2019). Making the best use of permutations to
    compute sensitivity indices with replicated orthogonal arrays. Reliability Engineering and
    System Safety 187, 28-39. Table 3.

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.models.level_e().times[[0, -1]].tolist()
    [20000.0, 9000000.0]
    """
    if finite_number("water_drunk", water_drunk) <= 0:
        raise ValueError(f"water_drunk must be positive, not {water_drunk!r}.")
    constants = Constants(
        _at_least("inventory", inventory, (0, 0, 0, 0)),
        _at_least("dose_factor", dose_factor, (0, 0, 0, 0)),
        _at_least("retention", retention, (1, 1, 1)),
        _at_least("dispersion", dispersion, LEAST_DISPERSION),
        water_drunk,
    )
    problem = Problem(
        {
            name: scipy.stats.loguniform(*ends) if name in LOG_UNIFORM else ends
            for name, ends in RANGES.items()
        }
    )
    labels = tuple(f"{t / 1e6:g}M" if t >= 1e6 else f"{t / 1e3:g}K" for t in TIMES)
    source = "After OECD/NEA (1989), with the inputs of Gilquin et al., Table 3."
    function = functools.partial(dose, constants)
    return Benchmark("Level E (reconstruction)", source, problem, function, None, labels, TIMES)


def _at_least(name: str, given: ArrayLike, least: tuple[float, ...]) -> Array:
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        values = np.array([])
    if values.shape != (len(least),) or not (np.isfinite(values) & (values >= least)).all():
        raise ValueError(f"{name} must be {len(least)} numbers of at least {least}, not {given!r}.")
    return frozen(values)


def dose(constants: Constants, x: Array) -> Array:
    outside = (x <= 0).any(axis=1) | (x[:, 0] > TIMES[0] / 10)
    outside |= (x[:, [4, 8]] > LONGEST).any(axis=1)
    if outside.any():
        raise ValueError(
            f"Row {np.argmax(outside)} is outside the range in which Level E is solved: all inputs "
            "positive, T up to 2,000 yr, l1 up to 600 m and l2 up to 300 m."
        )
    s, weights = _contour(constants.dispersion)
    y = np.empty((len(x), len(TIMES)))
    for runs in blocks(len(x), 64):  # few enough to stay in the processor's cache
        transform = _transformed_dose(constants, s, *x[runs].T[:, :, None])
        # One product for each run, so that its rounding does not depend on the others.
        y[runs] = (transform[:, None] @ weights)[:, 0].imag
    return y.clip(min=0)  # a dose far below its peak is rounding noise, of either sign


def _contour(dispersion: Array) -> tuple[Array, Array]:
    """Nodes s, and weights `(nodes, times)`, for y(t) = Im ∫ exp(s t) Y(s) ds / π.

    This is the midpoint rule on the upper half of a hyperbola round the negative real axis. All
    the times share its nodes. None is real, where the divided differences can be 0/0.
    """
    # With less dispersion the pulse is sharper: the transform grows as exp(tilt² / dispersion).
    narrowing = math.sqrt(max(1, *(DISPERSION / dispersion)))
    step = REACH / NODES / narrowing
    nodes = math.ceil((REACH + math.log(narrowing)) / step)
    angle = 1j * step * (np.arange(nodes) + 0.5) - TILT / narrowing
    s, ds = SCALE * (1 + np.sin(angle)), SCALE * np.cos(angle) * 1j * step
    return s, np.exp(np.outer(s, TIMES)) * ds[:, None] / np.pi


def _transformed_dose(constants: Constants, s: Array, *inputs: Array) -> Array:
    start, k_iodine, k, v1, l1, ri1, rc1, v2, l2, ri2, rc2, stream = inputs
    retention, (d1, d2) = (1, *constants.retention), constants.dispersion
    z = [u * (s + rate) for u, rate in zip(retention, DECAY, strict=True)]

    def crossing(z: Array, r1: Array, r2: Array) -> Array:
        """exp(-s T), times exp(l / 2d (1 - sqrt(1 + 4 d r z / v))) for each layer.

        That is what arrives of a nuclide that is not replenished on the way. It is written in
        real numbers, since NumPy's complex sqrt and exp take five times as long.
        """
        growth, phase = -s.real * start, -s.imag * start
        for v, length, r, d in (v1, l1, r1, d1), (v2, l2, r2, d2):
            real, imaginary = 1 + (4 * d * r / v) * z.real, (4 * d * r / v) * z.imag
            root = np.sqrt((np.sqrt(real**2 + imaginary**2) + real) / 2)
            growth += length / (2 * d) * (1 - root)
            phase -= length / (4 * d) * imaginary / root
        tangent = np.tan(phase / 2)
        size = np.exp(growth) / (1 + tangent**2)
        arriving = np.empty(size.shape, dtype=complex)
        arriving.real, arriving.imag = size * (1 - tangent**2), 2 * size * tangent
        return arriving

    # Leaving the repository. A daughter is also born from its parent's remaining stock.
    stock = _inventories(constants.inventory, start)
    iodine = k_iodine * stock[0] / (s + (DECAY[0] + k_iodine))
    f1 = k * stock[1] / (s + (DECAY[1] + k))
    f2 = (k * stock[2] + DECAY[1] * f1) / (s + (DECAY[2] + k))
    f3 = (k * stock[3] + DECAY[2] * f2) / (s + (DECAY[3] + k))

    # Each layer applies a function of the same triangular decay matrix, so the two make one
    # function, and daughters born on the way are its divided differences.
    h1, h2, h3 = (crossing(each, rc1, rc2) for each in z[1:])
    h12, h23 = (h1 - h2) * (1 / (z[1] - z[2])), (h2 - h3) * (1 / (z[2] - z[3]))
    h123 = (h12 - h23) * (1 / (z[1] - z[3]))
    born2, born3 = DECAY[1] * retention[1], DECAY[2] * retention[2]
    outflows = (
        crossing(z[0], ri1, ri2) * iodine,
        h1 * f1,
        h2 * f2 - born2 * h12 * f1,
        h3 * f3 - born3 * (h23 * f2 - born2 * h123 * f1),
    )
    in_stream = sum(beta * flow for beta, flow in zip(constants.dose_factor, outflows, strict=True))
    return in_stream * (constants.water_drunk / stream)


def _inventories(at_first: Array, t: Array) -> tuple[Array, ...]:
    """Bateman's solution for the closed repository."""
    (m0, m1, m2, m3), (_, r1, r2, r3) = at_first, DECAY
    e0, e1, e2, e3 = (np.exp(-rate * t) for rate in DECAY)
    one_step, next_step = (e1 - e2) / (r2 - r1), (e2 - e3) / (r3 - r2)
    two_steps = (one_step - next_step) / (r3 - r1)
    n3 = m3 * e3 + r2 * m2 * next_step + r1 * r2 * m1 * two_steps
    return m0 * e0, m1 * e1, m2 * e2 + r1 * m1 * one_step, n3
