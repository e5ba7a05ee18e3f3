"""Other libraries' methods, as contestants for `compare`, `compare_suite` and the arena.

Each draws its own points and applies its own formulas and intervals, at its own defaults, with
the largest size that the budget pays for. None of the libraries is needed until it is asked for.
"""

import contextlib
import importlib
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gsa_explore.comparison.custom import CustomMethod, check_takes, refuse_dependence
from gsa_explore.comparison.entries import label_with
from gsa_explore.core.problem import Problem
from gsa_explore.support.arrays import Array
from gsa_explore.support.browser import IN_BROWSER
from gsa_explore.support.errors import SizeError, one_of

__all__ = ["openturns", "salib", "scipy"]


class _SALibMethod(NamedTuple):
    sampler: str
    reads_points: bool = True
    first_order: str = "S1"  # its key in the answer
    level: str = "conf_level"  # its keyword


SALIB = {
    "sobol": _SALibMethod("sobol", reads_points=False),
    "fast": _SALibMethod("fast_sampler", reads_points=False),
    "rbd_fast": _SALibMethod("latin"),
    "hdmr": _SALibMethod("latin", first_order="Sa", level="alpha"),
    "delta": _SALibMethod("latin"),
}
OPENTURNS_FORMULAS = {
    "saltelli": "Saltelli",
    "jansen": "Jansen",
    "martinez": "Martinez",
    "mauntz-kucherenko": "MauntzKucherenko",
}
SCIPY_RESAMPLES = 199  # its default of 999 would take most of a race's time
_GLOBAL_GENERATORS = threading.RLock()


def salib(method: str = "sobol", **options: Any) -> CustomMethod:
    """Enter one of SALib's variance methods.

    Parameters
    ----------
    method : str
        "sobol", "fast", "rbd_fast", "hdmr", or "delta" for its first-order indices.
    **options
        For its `analyze`, such as `M=6`. "sobol" leaves out pairs, unless `calc_second_order=True`.

    Returns
    -------
    CustomMethod

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> methods = ["saltelli", gsa.peers.salib("sobol")]
    >>> race = gsa.compare(gsa.models.ishigami(), methods, budgets=[700], repeats=3, rng=1)
    >>> race.trials[1]
    Trial('SALib sobol', budget=700, runs=640, n=640)
    """
    method = one_of("SALib method", str(method).replace("-", "_"), SALIB)
    analyze = _installed(f"SALib.analyze.{method}", "SALib").analyze
    arguments = ("problem", "X", "Y") if SALIB[method].reads_points else ("problem", "Y")
    check_takes(analyze, f"SALib's {method}", *arguments, **options)
    label = label_with(f"SALib {method}", options)
    options = ({"calc_second_order": False} if method == "sobol" else {}) | options
    return CustomMethod(
        label, partial(_salib_points, method, options), partial(_salib_estimate, method, options)
    )


def scipy() -> Callable[..., dict[str, Any]]:
    """Enter `scipy.stats.sobol_indices`, with its bootstrap.

    Returns
    -------
    callable

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.peers.scipy().name
    'SciPy'
    """
    return _SciPy()


def openturns(formula: str = "saltelli") -> CustomMethod:
    """Enter one of OpenTURNS' pick-freeze formulas, on its own design.

    Parameters
    ----------
    formula : str
        "saltelli", "jansen", "martinez" or "mauntz-kucherenko".

    Returns
    -------
    CustomMethod

    Examples
    --------
    >>> import gsa_explore as gsa
    >>> gsa.peers.openturns("jansen")
    CustomMethod('OpenTURNS jansen')
    """
    one_of("OpenTURNS formula", formula, OPENTURNS_FORMULAS)
    _installed("openturns", "openturns")
    estimate = partial(_openturns_estimate, formula)
    return CustomMethod(f"OpenTURNS {formula}", _openturns_points, estimate)


def _installed(module: str, package: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ModuleNotFoundError(
            f"This peer needs {package}. Install it with: pip install {package}", name=package
        ) from error


def _rows(budget: int, cost: int, fewest: int = 2) -> int:
    if budget < cost * fewest:
        raise SizeError(f"The smallest budget that works is {cost * fewest:,}.")
    return budget // cost


def _power_of_two(rows: int) -> int:
    return 1 << (rows.bit_length() - 1)


@contextlib.contextmanager
def _seeded(
    get: Callable[[], Any], put: Callable[[Any], None], seed: Callable[[], None]
) -> Iterator[None]:
    """Peers draw from a global generator. Seed it, and leave it as the user had it."""
    with _GLOBAL_GENERATORS:
        state = get()
        try:
            seed()
            yield
        finally:
            put(state)


def _numpy_seeded(seed: int) -> Any:
    legacy: Any = np.random
    return _seeded(legacy.get_state, legacy.set_state, partial(legacy.seed, seed))


def _seed_of(u: Array) -> int:
    """For a bootstrap: the same for the same points, and another for the next repeat's."""
    return 1 + int(u[0, 0] * (2**31 - 2))


def _cube(d: int) -> dict[str, Any]:
    return {"num_vars": d, "names": [f"x{k}" for k in range(d)], "bounds": [[0, 1]] * d}


def _salib_points(
    method: str, options: dict[str, Any], d: int, budget: int, rng: np.random.Generator
) -> Any:
    sample = _installed(f"SALib.sample.{SALIB[method].sampler}", "SALib").sample
    n, shared = budget, {}
    if method == "sobol":
        shared = {"calc_second_order": options["calc_second_order"]}
        n = _power_of_two(_rows(budget, (2 if options["calc_second_order"] else 1) * d + 2))
    elif method == "fast":
        shared = {"M": options.get("M", 4)}
        n = _rows(budget, d, 4 * shared["M"] ** 2 + 1)
    with _numpy_seeded(seed := int(rng.integers(1, 2**31))):
        return sample(_cube(d), n, seed=seed, **shared)


def _salib_estimate(
    method: str, options: dict[str, Any], u: Array, y: Array, level: float | None = 0.95
) -> dict[str, Any]:
    analyze, d = _installed(f"SALib.analyze.{method}", "SALib").analyze, u.shape[1]
    runs = (u, y) if SALIB[method].reads_points else (y,)
    confidence = {SALIB[method].level: level or 0.95}
    with _numpy_seeded(_seed_of(u)):
        found = analyze(_cube(d), *runs, **{"seed": _seed_of(u), **confidence, **options})
    keys = {"first": SALIB[method].first_order, "second": "S2", "total": "ST"}
    answer: dict[str, Any] = {}
    for order, key in keys.items():
        if key in found:  # hdmr lists its pairs after the inputs
            centre, half = (np.array(found[each], float)[:d] for each in (key, f"{key}_conf"))
            answer |= {order: centre, f"{order}_interval": (centre - half, centre + half)}
    return answer


class _SciPy:
    """It calls the model itself, so it has no `points`."""

    name = "SciPy"

    def __call__(
        self,
        model: Callable[[Array], Array],
        problem: Problem,
        budget: int,
        rng: np.random.Generator,
        level: float | None = 0.95,
    ) -> dict[str, Any]:
        from scipy import stats

        refuse_dependence(problem)
        d, seed = len(problem.names), int(rng.integers(2**31))
        found = stats.sobol_indices(
            func=lambda u: model(problem.transform(u.T)).T,
            n=_power_of_two(_rows(budget, d + 2)),
            dists=[stats.uniform()] * d,
            **{"random_state" if IN_BROWSER else "rng": rng},
        )
        answer = {o: getattr(found, f"{o}_order").reshape(-1, d) for o in ("first", "total")}
        if level:
            with _numpy_seeded(seed), np.errstate(all="ignore"):
                resampled = found.bootstrap(level, SCIPY_RESAMPLES)
            for order in "first", "total":
                ends = getattr(resampled, f"{order}_order").confidence_interval
                answer[f"{order}_interval"] = np.reshape(ends, (2, -1, d))
        return answer

    def __repr__(self) -> str:
        return "scipy.stats.sobol_indices, as a contestant"


def _openturns_seeded(seed: int) -> Any:
    generator = _installed("openturns", "openturns").RandomGenerator
    return _seeded(generator.GetState, generator.SetState, partial(generator.SetSeed, seed))


def _openturns_points(d: int, budget: int, rng: np.random.Generator) -> Any:
    ot, n = _installed("openturns", "openturns"), _rows(budget, d + 2)
    with _openturns_seeded(int(rng.integers(2**31))):
        cube = ot.JointDistribution([ot.Uniform(0, 1)] * d)
        return ot.SobolIndicesExperiment(cube, n).generate()


def _openturns_estimate(
    formula: str, u: Array, y: Array, level: float | None = 0.95
) -> dict[str, Any]:
    ot = _installed("openturns", "openturns")
    algorithm = getattr(ot, f"{OPENTURNS_FORMULAS[formula]}SensitivityAlgorithm")
    found = algorithm(ot.Sample(u), ot.Sample(y[:, None]), len(y) // (u.shape[1] + 2))
    answer = {"first": found.getFirstOrderIndices(), "total": found.getTotalOrderIndices()}
    if level:
        found.setConfidenceLevel(level)
        with _openturns_seeded(_seed_of(u)):
            ends = found.getFirstOrderIndicesInterval(), found.getTotalOrderIndicesInterval()
        for order, each in zip(("first", "total"), ends, strict=True):
            answer[f"{order}_interval"] = each.getLowerBound(), each.getUpperBound()
    return answer
