"""The designs of the spectral methods: each input swings through its range at its own frequency.

A design is one or more configurations of n runs. In a configuration, the inputs of a group follow
one curve together, and different groups visit their curves' points in different random orders.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gsa_explore.core.notes import DesignWarning, warn
from gsa_explore.core.plan import Plan, Request
from gsa_explore.methods.spectral import frequencies as search
from gsa_explore.methods.spectral.configurations import Configuration, configurations
from gsa_explore.methods.spectral.frequencies import Reading
from gsa_explore.support.arrays import Array
from gsa_explore.support.errors import SizeError, true_or_false, whole_number

MOST_HARMONICS, MOST_COMBINED, MOST_ORDER = 10**6, 30, 10
INTERFERE = "The frequencies {} interfere, so the estimates are biased."
ALIASED = "These frequencies need n = {:,} or more: at {:,}, harmonics are aliased."


@dataclass(frozen=True, eq=False)
class CurvePlan(Plan):
    kind: str  # the method that it was made for
    configurations: tuple[Configuration, ...]
    omega: Array  # (configurations, inputs)
    reading: Reading
    random_phases: bool = True
    delta: int = 2

    @property
    def runs(self) -> int:
        return self.n * len(self.configurations)

    @property
    def sizes(self) -> dict[str, int | tuple[int, ...]]:
        used = tuple(dict.fromkeys(self.omega.ravel().tolist()))
        return {"configurations": len(self.configurations), "frequencies": used}

    def draw(self) -> dict[str, Array]:
        """Phases in turns, and the place of each run on each shuffled curve."""
        shuffled = sum(len(groups) for groups in self.configurations if len(groups) > 1)
        phases = np.empty((len(self.streams), *self.omega.shape))
        places = np.empty((len(self.streams), shuffled, self.n), dtype=np.intp)
        places[:] = np.arange(self.n)
        for r, rng in enumerate(self.streams.generators()):
            phases[r] = rng.random(self.omega.shape) * self.random_phases
            rng.permuted(places[r], axis=-1, out=places[r])
        return {"phases": phases, "places": places}

    def places(self, configuration: int) -> Array:
        """`(replicates, groups, n)`: where each run lies on each group's curve."""
        counts = [len(groups) if len(groups) > 1 else 0 for groups in self.configurations]
        if not counts[configuration]:
            return np.broadcast_to(np.arange(self.n), (len(self.streams), 1, self.n))
        first = sum(counts[:configuration])
        return self.draws["places"][:, first : first + counts[configuration]]

    def rows(self, start: int, stop: int) -> Array:
        turns = np.empty((len(self.problem.names), stop - start))
        for begin in range(start - start % self.n, stop, self.n):
            r, c = divmod(begin // self.n, len(self.configurations))
            low, high = max(start, begin), min(stop, begin + self.n)
            places = self.places(c)[r, :, low - begin : high - begin][self._group_of_input[c]]
            steps, phases = self.omega[c, :, None] / self.n, self.draws["phases"][r, c, :, None]
            turns[:, low - start : high - start] = places * steps + phases
        # 1/2 + arcsin(sin(2π turns)) / π (Eqs. 7-9) is this triangle wave, uniform on (0, 1).
        turns += 0.25
        turns -= np.rint(turns)
        return self.problem.transform(2 * np.abs(turns, out=turns).T)

    @functools.cached_property
    def _group_of_input(self) -> Array:
        group = np.empty(self.omega.shape, dtype=int)
        for c, groups in enumerate(self.configurations):
            for k, members in enumerate(groups):
                group[c, list(members)] = k
        return group

    def parts(self) -> Array:
        return np.repeat([f"curve {c + 1}" for c in range(len(self.configurations))], self.n)


def checked_reading(harmonics: int, pair_harmonics: int = 2, depth: int = 1) -> Reading:
    harmonics = whole_number("harmonics", harmonics, maximum=MOST_HARMONICS)
    combined = whole_number("pair_harmonics", pair_harmonics, max(2, depth), MOST_COMBINED)
    return Reading(harmonics, combined, depth)


def _points(request: Request, curves: int, smallest: int) -> int:
    request.refuse_groups()
    n = request.most_rows(curves, smallest)
    if request.n is None:
        return n - 1 | 1
    if n < smallest:
        raise SizeError(f"n = {n} is too small here: the smallest n that works is {smallest}.")
    if n % 2 == 0:
        raise SizeError(
            f"n must be odd, or the curve would visit its values twice. Use {n - 1} or {n + 1}."
        )
    return n


def _given(frequencies: Sequence[int], count: int) -> Array:
    if not np.iterable(frequencies) or len(frequencies) != count:
        raise ValueError(f"frequencies must be a list of {count} numbers, not {frequencies!r}.")
    return np.array([whole_number("A frequency", each, maximum=10**6) for each in frequencies])


def fast_plan(
    request: Request,
    *,
    harmonics: int = 10,
    second_order: bool = False,
    pair_harmonics: int = 9,
    interference_order: int = 4,
    frequencies: Sequence[int] | None = None,
) -> Plan:
    """Frequencies of your own are used as they are, with a warning if they clash."""
    d, depth = len(request.problem.names), 1 + true_or_false("second_order", second_order)
    reading = checked_reading(harmonics, pair_harmonics, depth)
    order = whole_number("interference_order", interference_order, maximum=MOST_ORDER)
    if frequencies is None:
        n = _points(request, 1, search.nyquist(search.lowest(d, reading, order), reading))
        omega = search.unfolded(d, n, reading, order)
    else:
        n, omega = _points(request, 1, 2 * reading.highest + 1), _given(frequencies, d)
        bound = search.nyquist(omega, reading)
        if not (
            search.free_of_interference(omega, order) and reading.is_clear(omega, 2 * bound + 1)
        ):
            warn(INTERFERE.format(omega.tolist()), DesignWarning)
        if n < bound:
            warn(ALIASED.format(bound, n), DesignWarning)
    return CurvePlan(
        request.problem, request.streams, n, "fast", ((tuple(range(d)),),), omega[None], reading
    )


def efast_plan(request: Request, *, harmonics: int = 4) -> Plan:
    """Saltelli, Tarantola and Chan (1999): on curve i, input i is fast and all others are slow."""
    d, reading = len(request.problem.names), checked_reading(harmonics)
    band = 2 * reading.harmonics
    n = _points(request, d, band**2 + 1)
    fast = (n - 1) // band
    top = fast // band
    slow = np.linspace(1, top, d - 1).astype(int) if top >= d - 1 else np.arange(d - 1) % top + 1
    omega = np.array([np.insert(slow, i, fast) for i in range(d)])
    return CurvePlan(
        request.problem, request.streams, n, "efast", ((tuple(range(d)),),) * d, omega, reading
    )


def rbd_plan(request: Request, *, harmonics: int = 10) -> Plan:
    """Eq. 18: every input is a group of its own, at frequency 1."""
    d, reading = len(request.problem.names), checked_reading(harmonics)
    n = _points(request, 1, 2 * reading.harmonics + 3 if request.n is None else 5)
    alone = (tuple((i,) for i in range(d)),)
    omega = np.ones((1, d), dtype=int)
    return CurvePlan(request.problem, request.streams, n, "rbd", alone, omega, reading, False)


def rbd_fast_plan(
    request: Request,
    *,
    harmonics: int = 10,
    pair_harmonics: int = 9,
    delta: int = 2,
    frequencies: Sequence[int] | None = None,
) -> Plan:
    d = len(request.problem.names)
    reading = checked_reading(harmonics, pair_harmonics, max(2, whole_number("delta", delta)))
    splits = configurations(d)
    size = max(len(members) for groups in splits for members in groups)
    if frequencies is None:
        n, shared = _searched(request, len(splits), size, reading)
    else:
        n, shared = (
            _points(request, len(splits), 2 * reading.count(size) + 3),
            _given(frequencies, size),
        )
        if not reading.is_clear(shared, n):
            warn(INTERFERE.format(shared.tolist()), DesignWarning)
    omega = np.empty((len(splits), d), dtype=int)
    for c, groups in enumerate(splits):
        for members in groups:
            omega[c, list(members)] = shared[: len(members)]
    return CurvePlan(
        request.problem, request.streams, n, "rbd-fast", splits, omega, reading, delta=int(delta)
    )


def _searched(request: Request, curves: int, size: int, reading: Reading) -> tuple[int, Array]:
    request.refuse_groups()
    runs_per_point = curves * len(request.streams)
    most = (
        _points(request, curves, 1)
        if request.budget is None
        else request.budget // runs_per_point - 1 | 1
    )
    # Success is not monotonic in n, so a budget may use a few points fewer than it could pay for.
    for n in range(most, max(0, most - (1 if request.budget is None else 6)), -2):
        if (omega := search.distinct_when_folded(size, n, reading, 4)) is not None:
            return n, omega
    enough = search.points_that_suffice(size, most, reading, 4)
    raise SizeError(
        f"No frequencies were found that keep a group of {size} inputs apart "
        f"at n = {max(most, 0):,}. "
        f"A budget that works is {enough * runs_per_point:,} (n = {enough}). "
        "Lower harmonics= and pair_harmonics= need fewer runs."
    )
