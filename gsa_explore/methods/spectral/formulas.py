"""The formulas of the spectral methods (Tissot and Prieur 2010).

Put the outputs in the order of a group's curve. A term's share of the variance is then the share
of the spectrum that lies on its frequencies.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy

from gsa_explore.core.estimator import Estimator, Fit, Orders
from gsa_explore.core.notes import DesignWarning, Note
from gsa_explore.core.outputs import Outputs
from gsa_explore.core.plan import Plan
from gsa_explore.methods.given_data.design import SamplePlan
from gsa_explore.methods.given_data.formulas import sorted_by
from gsa_explore.methods.given_data.spread import Spread, WithSpread
from gsa_explore.methods.spectral.bias_correction import Shares, corrected
from gsa_explore.methods.spectral.design import CurvePlan, checked_reading
from gsa_explore.methods.spectral.frequencies import Reading, nyquist
from gsa_explore.methods.spectral.spread import of_curve
from gsa_explore.support.arrays import Array, pairs
from gsa_explore.support.errors import SizeError, true_or_false, whole_number

FEW_FREQUENCIES = 24
UNSEEN_BIAS = (
    "The interval is unreliable: it sees the noise between designs, but not the bias from reading "
    "only a few harmonics, nor any from interference. More replicates do not cure that."
)
SOME_UNSEEN_BIAS = (
    "The interval sees the noise between designs, but may not see all the bias from reading only a "
    "few harmonics."
)
SHARED_FREQUENCY = (
    "At n = {n:,} several slow inputs share a frequency and move together, which biases the "
    "estimates. From n = {enough:,} each has its own."
)
BALANCED = (
    "The interval treats the runs as independent, and those of a balanced design are not: it is "
    "usually too wide. Its top allows for the next few harmonics beyond those that are read."
)


def in_curve_order(y: Array, places: Array) -> Array:
    """`y` is `(replicates, outputs, n)`, and `places` is `(replicates, n)`."""
    ordered = np.empty(y.shape)
    for r, place in enumerate(places):
        ordered[r][:, place] = y[r]
    return ordered


def power(y: Array, frequencies: Array) -> Array:
    """|c|² of Eq. 13 at each frequency, doubled to count its negative too."""
    n = y.shape[-1]
    if len(frequencies) > FEW_FREQUENCIES:
        return 2 * abs(scipy.fft.rfft(y)[..., frequencies] / n) ** 2
    parts = (y.reshape(-1, n) @ _waves(n, tuple(frequencies))) ** 2
    return parts.reshape(*y.shape[:-1], 2, -1).sum(axis=-2) * (2 / n**2)


@functools.lru_cache(maxsize=1)
def _waves(n: int, frequencies: tuple[int, ...]) -> Array:
    angles = np.outer(np.arange(n), frequencies) % n * (2 * np.pi / n)
    return np.hstack([np.cos(angles), np.sin(angles)])


@dataclass(frozen=True, eq=False)
class Spectrum(Estimator):
    plan: CurvePlan
    outputs: Outputs
    reading: Reading
    delta: int = 0  # the order up to which the bias is corrected; 0 for no correction

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return {"replicates": UNSEEN_BIAS}

    def why_unreliable(self, kind: str) -> str:
        return UNSEEN_BIAS

    def why_no_interval(self, kind: str) -> str:
        return (
            "The runs of a search curve are not independent rows: each has a fixed place on the "
            "curve, and resampling them, or any formula for rows, would destroy the spectrum."
        )

    def estimates(self) -> Orders:
        """Each index is the mean over the configurations that give it."""
        found: dict[tuple[int, ...], list[Array]] = {}
        for c, groups in enumerate(self.plan.configurations):
            y, places = self._scaled(c), self.plan.places(c)
            for k, inputs in enumerate(groups):
                shares = self._shares(
                    in_curve_order(y, places[:, k]), self.plan.omega[c, list(inputs)]
                )
                for members, share in shares.items():
                    found.setdefault(tuple(inputs[m] for m in members), []).append(share)
        d = len(self.plan.problem.names)
        orders = {"first": np.array([np.mean(found[i,], axis=0) for i in range(d)])}
        if self.reading.depth > 1:
            each = [np.mean(found[pair], axis=0) for pair in zip(*pairs(d), strict=True)]
            orders["second"] = np.reshape(each, (len(each), *y.shape[:2]))
        return orders

    def _scaled(self, configuration: int) -> Array:
        """`(replicates, outputs, n)` with variance 1, so that powers are shares."""
        n = self.plan.n
        y = self.outputs.standardised(slice(configuration * n, (configuration + 1) * n))
        y = np.ascontiguousarray(y.transpose(0, 2, 1))
        spread = y.std(axis=-1, keepdims=True)
        return y / np.where(spread > 1e-12, spread, np.nan)

    def _shares(self, y: Array, omega: Array) -> Shares:
        used = self.reading.frequencies(omega, self.plan.n)
        ends = np.cumsum([len(each) for each in used.values()])
        parts = np.split(power(y, np.concatenate(list(used.values()))), ends[:-1], axis=-1)
        raw = {members: part.sum(axis=-1) for members, part in zip(used, parts, strict=True)}
        if not self.delta:
            return raw
        return corrected(raw, {m: 2 * len(f) / self.plan.n for m, f in used.items()}, self.delta)


class RandomBalance(Spectrum, WithSpread):
    """Each input has a curve to itself, so the harmonics beyond those that are read can be seen."""

    @property
    def interval_kinds(self) -> Mapping[str, str]:
        return {"replicates": SOME_UNSEEN_BIAS, "asymptotic": BALANCED}

    def why_unreliable(self, kind: str) -> str:
        return ""

    @functools.cached_property
    def _spread(self) -> Spread:
        y, settings = self._scaled(0), (self.reading.harmonics, bool(self.delta))
        curves = (in_curve_order(y, places) for places in self.plan.places(0).swapaxes(0, 1))
        return Spread(*np.stack([of_curve(*settings, curve) for curve in curves], axis=1))


class ExtendedSpectrum(Spectrum):
    """Below half the fast frequency lies what the slow inputs do without the fast one."""

    def estimates(self) -> Orders:
        first, total = [], []
        for i, fast in enumerate(np.diag(self.plan.omega)):
            shares = power(self._scaled(i), np.arange(1, self.plan.n // 2 + 1))
            first.append(shares[..., fast - 1 :: fast][..., : self.reading.harmonics].sum(axis=-1))
            total.append(1 - shares[..., : fast // 2].sum(axis=-1))
        return {"first": np.array(first), "total": np.array(total)}

    def warnings(self) -> list[Note]:
        d = len(self.plan.omega)
        if len(set(self.plan.omega[0])) == d:
            return []
        enough = (2 * self.plan.reading.harmonics) ** 2 * (d - 1) + 1
        n = self.plan.n
        return [Note.of("shared-frequency", SHARED_FREQUENCY, DesignWarning, n=n, enough=enough)]


def _own(plan: Plan, kind: str) -> CurvePlan:
    if not isinstance(plan, CurvePlan) or plan.kind != kind:
        raise ValueError(f"{kind!r} reads only its own design. Sample with the method itself.")
    return plan


def _unfolded(plan: CurvePlan, harmonics: int | None) -> Reading:
    if harmonics is None:
        return plan.reading
    reading = replace(plan.reading, harmonics=checked_reading(harmonics).harmonics)
    omega = plan.omega[0] if plan.kind == "fast" else plan.omega[0, :1]
    if reading.harmonics > plan.reading.harmonics and not (
        nyquist(omega, reading) <= plan.n and reading.is_clear(omega, plan.n)
    ):
        raise _too_many(f"harmonics={plan.reading.harmonics}")
    return reading


def _too_many(made_for: str) -> SizeError:
    return SizeError(
        f"That is too many harmonics for this design: its frequencies were chosen for {made_for}. "
        "Use that, or pass the higher setting to sample()."
    )


def prepare_fast(plan: Plan, *, harmonics: int | None = None) -> Fit:
    plan = _own(plan, "fast")
    return functools.partial(Spectrum, plan, reading=_unfolded(plan, harmonics))


def prepare_efast(plan: Plan, *, harmonics: int | None = None) -> Fit:
    plan = _own(plan, "efast")
    return functools.partial(ExtendedSpectrum, plan, reading=_unfolded(plan, harmonics))


def up_and_down(harmonics: int, correct_bias: bool, y: Array) -> Array:
    """RBD on sorted data (Plischke 2010): every other run going up, and the rest coming down."""
    n = y.shape[-1]
    if n < 2 * harmonics + 3:
        return np.full(len(y), np.nan)
    raw = power(_as_curve(y), np.arange(1, harmonics + 1)).sum(axis=-1)
    return corrected({(0,): raw}, {(0,): 2 * harmonics / n}, 1)[0,] if correct_bias else raw


def _as_curve(y: Array) -> Array:
    return np.concatenate([y[:, ::2], y[:, 1::2][:, ::-1]], axis=-1)


def _spread_up_and_down(harmonics: int, correct_bias: bool, y: Array) -> Spread:
    return of_curve(harmonics, correct_bias, _as_curve(y))


def prepare_rbd(plan: Plan, *, harmonics: int | None = None, correct_bias: bool = True) -> Fit:
    default = 10 if isinstance(plan, SamplePlan) else _own(plan, "rbd").reading.harmonics
    reading = checked_reading(default if harmonics is None else harmonics)
    if 2 * reading.harmonics + 3 > plan.n:
        raise SizeError(
            f"{reading.harmonics} harmonics would take up the whole spectrum of {plan.n} points. "
            f"Use harmonics={(plan.n - 3) // 2} at most, "
            f"or n = {2 * reading.harmonics + 3} at least."
        )
    correct = true_or_false("correct_bias", correct_bias)
    if isinstance(plan, SamplePlan):
        settings = reading.harmonics, correct
        statistic = functools.partial(up_and_down, *settings)
        return sorted_by(statistic, functools.partial(_spread_up_and_down, *settings), plan)
    return functools.partial(RandomBalance, _own(plan, "rbd"), reading=reading, delta=int(correct))


def prepare_rbd_fast(
    plan: Plan, *, harmonics: int | None = None, delta: int | None = None, correct_bias: bool = True
) -> Fit:
    plan = _own(plan, "rbd-fast")
    delta = plan.delta if delta is None else whole_number("delta", delta)
    harmonics = plan.reading.harmonics if harmonics is None else harmonics
    reading = checked_reading(harmonics, plan.reading.combined, max(2, delta))
    omega = np.array(plan.sizes["frequencies"])
    asks_more = reading.harmonics > plan.reading.harmonics or reading.depth > plan.reading.depth
    if asks_more and not reading.is_clear(omega, plan.n):
        raise _too_many(f"harmonics={plan.reading.harmonics} and delta={plan.delta}")
    delta = delta if true_or_false("correct_bias", correct_bias) else 0
    return functools.partial(Spectrum, plan, reading=reading, delta=delta)
