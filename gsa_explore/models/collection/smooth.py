"""More smooth models, most of them from engineering and the sciences."""

import numpy as np
from scipy import special, stats

from gsa_explore.models.benchmark import numbered_inputs as cube
from gsa_explore.models.collection.parts import (
    NORMAL,
    UNIFORM,
    Case,
    around,
    boxed,
    sum_of_products,
)
from gsa_explore.support.arrays import Array


def branin(x: Array) -> Array:
    a, b = x.T
    valley = b - 5.1 * (a / (2 * np.pi)) ** 2 + 5 * a / np.pi - 6
    return valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(a)


def currin(x: Array) -> Array:
    a, b = x.T
    ratio = np.polyval([2300, 1900, 2092, 60], a) / np.polyval([100, 500, 4, 20], a)
    return (1 - np.exp(-0.5 / b)) * ratio


def park(x: Array) -> Array:
    a, b, c, d = x.T
    return (np.sqrt(a**2 + (b + c**2) * d) - a) / 2 + (a + 3 * d) * np.exp(1 + np.sin(c))


def cantilever(x: Array) -> Array:
    modulus, sideways, downward, width, depth = x.T
    return np.hypot(downward / depth**2, sideways / width**2) / (modulus * width * depth)


def short_column(x: Array) -> Array:
    strength, moment, force = x.T
    return 1 - 4 * moment / (1125 * strength) - (force / (75 * strength)) ** 2


def call_option(x: Array) -> Array:
    price, rate, volatility, years = x.T
    spread = volatility * np.sqrt(years)
    score = (np.log(price / 100) + rate * years) / spread + spread / 2
    return price * special.ndtr(score) - 100 * np.exp(-rate * years) * special.ndtr(score - spread)


def projectile(x: Array) -> Array:
    speed, angle, height, wind = x.T
    up = speed * np.sin(angle)
    return (speed * np.cos(angle) + wind) * (up + np.sqrt(up**2 + 19.62 * height)) / 9.81


def two_spills(x: Array) -> Array:
    mass, diffusion, place, delay = x.T

    def spill(distance: Array | float, time: Array | float) -> Array:
        return mass / np.sqrt(diffusion * time) * np.exp(-(distance**2) / (4 * diffusion * time))

    return spill(1.5, 40) + spill(1.5 - place, 40 - delay)


def drug_level(x: Array) -> Array:
    """Four hours after an oral dose, in one compartment."""
    absorbed, uptake, clearance, volume = x.T
    loss = clearance / volume
    return absorbed * uptake / volume * 4 * np.exp(-4 * loss) * special.exprel(4 * (loss - uptake))


def reactor(x: Array) -> Array:
    """The share converted by a first-order reaction with Arrhenius's rate."""
    factor, energy, temperature, volume, flow = x.T
    return -np.expm1(-factor * np.exp(20 - energy / (8.314 * temperature)) * volume / flow)


def epidemic_peak(x: Array) -> Array:
    contacts, risk, days, susceptible = x.T
    reproduction = contacts * risk * days
    return susceptible - (1 + np.log(reproduction * susceptible)) / reproduction


def plume(x: Array) -> Array:
    release, wind, across, upward, offset, stack = x.T
    shape = np.exp(-((offset / across) ** 2 + (stack / upward) ** 2) / 2)
    return release * shape / (wind * across * upward)


def predators(x: Array) -> Array:
    """The prey of Lotka and Volterra's model at time 3, by the midpoint rule."""
    (birth, capture, death, gain), state = x.T[:4], x.T[4:]

    def change(prey: Array, hunters: Array) -> Array:
        return np.array([prey * (birth - capture * hunters), hunters * (gain * prey - death)])

    for _ in range(30):
        state = state + 0.1 * change(*(state + 0.05 * change(*state)))
    return state[0]


def gaussian_peak() -> Case:
    """Genz's."""
    widths, centres = np.linspace(2, 0.5, 8), np.linspace(0.2, 0.9, 8)
    factors = {i: lambda x, i=i: np.exp(-((widths[i] * (x - centres[i])) ** 2)) for i in range(8)}
    return sum_of_products([UNIFORM] * 8, factors)


def chain_of_sines() -> Case:
    links = ({i: lambda x: np.sin(3 * x), i + 1: np.exp, i + 2: np.cos} for i in range(8))
    return sum_of_products([stats.uniform(-1, 2)] * 10, *links)


def shekel(x: Array) -> Array:
    centres = np.random.default_rng(0).random((5, 4))
    return (1 / (0.1 + ((x[:, None] - centres) ** 2).sum(axis=2))).sum(axis=1)


V = np.linspace(1, 0.1, 10)
# name: (function, problem)
SMOOTH: dict[str, Case] = {
    "Branin": (branin, boxed((-5, 10), (0, 15))),
    "Currin": (currin, cube(2)),
    "Park": (park, cube(4)),
    "cantilever": (
        cantilever,
        boxed(*map(stats.norm, [29, 5, 10, 2.4, 3.8], [1.45, 1, 1, 0.1, 0.1])),
    ),
    "short column": (
        short_column,
        boxed(stats.lognorm(0.1, scale=5), stats.norm(2000, 400), stats.norm(500, 100)),
    ),
    "call option": (call_option, boxed((80, 120), (0, 0.08), (0.1, 0.5), (0.25, 2))),
    "projectile": (projectile, boxed((10, 30), (0.2, 1.3), (1, 10), stats.norm(0, 2))),
    "two spills": (two_spills, boxed((7, 13), (0.02, 0.12), (0.01, 3), (30, 30.3))),
    "drug level": (drug_level, around((0.7, 0.1), (1, 0.4), (4, 0.3), (30, 0.25))),
    "reactor": (reactor, boxed((0.5, 2), (55e3, 62e3), (330, 370), (1, 2), (0.8, 1.6))),
    "epidemic peak": (epidemic_peak, boxed((8, 15), (0.04, 0.08), (5, 10), (0.7, 1))),
    "plume": (plume, boxed((1, 2), (2, 8), (30, 90), (15, 50), (-80, 80), (20, 60))),
    "predators": (predators, boxed(*[(0.7, 1.3)] * 4, (1, 2), (0.5, 1))),
    "Gaussian peak": gaussian_peak(),
    "chain of sines": chain_of_sines(),
    "Shekel": (shekel, cube(4)),
    "logistic with a pair": (
        lambda x: special.expit(x @ V + 0.5 * x[:, 0] * x[:, 1]),
        boxed(*[NORMAL] * 10),
    ),
    "root of a sum of squares": (lambda x: np.sqrt(0.1 + (x - 0.3) ** 2 @ V), cube(10)),
}
