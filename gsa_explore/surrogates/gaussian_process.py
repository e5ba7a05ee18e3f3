"""A Gaussian process: runs that are near each other should have similar outputs.

See Rasmussen and Williams (2006), Gaussian Processes for Machine Learning, chapters 2 and 5. The
kernel, which says how similar, is a product of one bell for each input. The prediction is a
weighted sum of the kernels around the runs, so it is a sum of products, and its indices need
integrals in one input only (Oakley and O'Hagan 2004; Marrel et al. 2009).
"""

import functools
from dataclasses import dataclass, replace

import numpy as np
import scipy

from gsa_explore.support.arrays import Array
from gsa_explore.surrogates import tuning
from gsa_explore.surrogates.separable import Rule


@dataclass(frozen=True, eq=False)
class GaussianProcess:
    x: Array  # the runs, (runs, inputs)
    y: Array  # their outputs, with mean 0 and variance 1
    is_label: Array  # for each input: its values are only the same or different
    is_logged: Array  # for each input: distances are between logarithms
    lengths: Array  # for each input: the width of its bell
    nugget: float  # the variance of the noise, as a share of the kernel's
    calibrated_scale: float = 1  # the kernel's variance, for errors that hold

    def gaps(self, i: int, values: Array) -> Array:
        """Squared distances along input i, in lengths: `(values, runs)`."""
        runs = self.x[:, i]
        if self.is_label[i]:
            return np.asarray((values[:, None] != runs) / self.lengths[i] ** 2)
        if self.is_logged[i]:
            values, runs = np.log(np.maximum(values, 1e-300)), np.log(runs)
        return np.asarray(((values[:, None] - runs) / self.lengths[i]) ** 2)

    def factors(self, i: int, values: Array) -> Array:
        return np.asarray(np.exp(-self.gaps(i, values) / 2))

    def kernel(self, x: Array) -> Array:
        """Between these rows and the runs. The 1 allows for the unknown mean."""
        return np.asarray(1 + np.exp(-sum(map(self.gaps, range(x.shape[1]), x.T)) / 2))

    @functools.cached_property
    def root(self) -> Array:
        """The Cholesky factor of the runs' covariance."""
        return np.linalg.cholesky(self.kernel(self.x) + self.nugget * np.eye(len(self.y)))

    @functools.cached_property
    def amplitudes(self) -> Array:
        return np.asarray(scipy.linalg.cho_solve((self.root, True), self.y))

    @property
    def constant(self) -> float:
        return float(self.amplitudes.sum())

    @property
    def scale(self) -> float:
        """The variance that the kernel is multiplied by, as the runs make likeliest."""
        return float(self.amplitudes @ self.y) / len(self.y)

    @functools.cached_property
    def left_out(self) -> tuple[Array, Array]:
        """Each run's residual had it been left out, and the variance foreseen (Dubrule 1983)."""
        inverse_root, _ = scipy.linalg.lapack.dtrtri(self.root, lower=True)
        precisions = (inverse_root**2).sum(axis=0)
        return self.amplitudes / precisions, self.scale / precisions

    @property
    def cv_error(self) -> float:
        return float(np.mean(self.left_out[0] ** 2))

    @property
    def noise(self) -> float:
        return self.scale * self.nugget

    def error(self, x: Array) -> Array:
        """The standard deviation of a new run about the prediction."""
        unknown = 2 - self._explained(self.kernel(x))
        return np.asarray(np.sqrt(self.calibrated_scale * unknown.clip(min=0) + self.noise))

    def effect_error(self, i: int, values: Array, rules: list[Rule]) -> Array:
        """The standard error of the mean output when input i has these values."""
        with_runs, with_itself = self.factors(i, values), 1.0
        for j, (nodes, weights) in enumerate(rules):
            if j != i:
                with_runs = with_runs * (weights @ self.factors(j, nodes))
                among_nodes = replace(self, x=np.tile(nodes[:, None], len(rules))).factors(j, nodes)
                with_itself *= weights @ among_nodes @ weights
        unknown = 1 + with_itself - self._explained(1 + with_runs)
        return np.asarray(np.sqrt(self.calibrated_scale * unknown.clip(min=0)))

    def _explained(self, covariances: Array) -> Array:
        whitened = scipy.linalg.solve_triangular(self.root, covariances.T, lower=True)
        return np.asarray((whitened**2).sum(axis=0))

    def drawn(self, x: Array, normals: Array) -> tuple["GaussianProcess", Array]:
        """Functions that agree with the runs, as this one would be after runs at x too.

        Each column of `normals` draws outputs for x. Returns the process around all the points,
        and a column of amplitudes for each draw.
        """
        wider = replace(self, x=np.vstack([self.x, x]))
        noise = np.repeat(
            [self.nugget, np.clip(self.nugget, *tuning.NUGGET_OF_DRAWS)], [len(self.y), len(x)]
        )
        root = np.linalg.cholesky(wider.kernel(wider.x) + np.diag(noise))
        known = scipy.linalg.solve_triangular(self.root, self.y, lower=True)
        known = np.tile(known[:, None], normals.shape[1])
        whitened = np.vstack([known, np.sqrt(self.calibrated_scale) * normals])
        return wider, scipy.linalg.solve_triangular(root.T, whitened)


def fit_process(x: Array, y: Array, is_label: Array, rules: list[Rule]) -> GaussianProcess:
    """Choose the lengths and the nugget that are likeliest, given the runs and a weak prior."""
    n, d = x.shape
    is_logged = ~is_label & (x > 0).all(axis=0) & np.array([*map(_suits_logarithms, rules)])
    spreads = np.where(is_logged, np.log(np.where(is_logged, x, 1)), x).std(axis=0)
    spreads = np.where(is_label | (spreads == 0), 1, spreads)
    blank = GaussianProcess(x, y, is_label, is_logged, spreads, 0)
    some = np.linspace(0, n - 1, min(n, tuning.MOST_RUNS_FOR_LENGTHS)).astype(int)
    gaps = np.array([replace(blank, x=x[some]).gaps(i, x[some, i]) for i in range(d)])
    found = []
    for length, nugget in tuning.PROCESS_STARTS:
        logs = np.append(np.full(d, length), nugget)
        for least in tuning.LEAST_NUGGETS:
            search = scipy.optimize.minimize(
                _negative_log_posterior,
                np.append(logs[:-1], max(logs[-1], np.log(least))),
                (gaps, y[some]),
                method="L-BFGS-B",
                jac=True,
                bounds=[tuning.LOG_LENGTHS] * d + [(np.log(least), 3)],
                options={"ftol": 1e-5, "maxiter": 100},
            )
            logs = search.x
            fit = replace(blank, lengths=spreads * np.exp(logs[:-1]), nugget=np.exp(logs[-1]))
            if np.linalg.norm(fit.amplitudes) < tuning.LARGEST_AMPLITUDES:
                break
        found.append((search.fun, fit))
        if fit.cv_error < tuning.NEEDS_NO_OTHER_START:
            break
    _, fit = min(found, key=lambda each: each[0])
    residuals, foreseen = fit.left_out
    surprise = max(1, np.mean(residuals**2 / foreseen))
    return replace(fit, calibrated_scale=fit.scale * surprise * tuning.PROCESS_INFLATION**2)


def _negative_log_posterior(logs: Array, gaps: Array, y: Array) -> tuple[float, Array]:
    """With its gradient, at these log parameters."""
    n, sharpness, nugget = len(y), np.exp(-2 * logs[:-1]), np.exp(logs[-1])
    bells = np.exp(-np.tensordot(sharpness, gaps, 1) / 2)
    root = np.linalg.cholesky(1 + bells + nugget * np.eye(n))
    inverse_root, _ = scipy.linalg.lapack.dtrtri(root, lower=True)
    inverse = inverse_root.T @ inverse_root
    amplitudes = inverse @ y
    scale = amplitudes @ y / n + 1e-300
    slope = (inverse - np.outer(amplitudes, amplitudes) / scale) / 2  # by each covariance
    gradient = np.append(sharpness * np.tensordot(gaps, slope * bells), nugget * np.trace(slope))
    away = logs - np.append(np.full(len(gaps), tuning.USUAL_LOG_LENGTH), tuning.USUAL_LOG_NUGGET)
    towards = _prior_precision(len(gaps)) @ away
    misfit = n / 2 * np.log(scale) + np.log(np.diag(root)).sum()
    return misfit + away @ towards / 2, gradient + towards


@functools.cache
def _prior_precision(d: int) -> Array:
    """The lengths tend to be alike: each has a spread of its own, and one that all share."""
    own, shared, of_nugget = np.square(tuning.PRIOR_SPREADS)
    return np.linalg.inv(scipy.linalg.block_diag(own * np.eye(d) + shared, of_nugget))


def _suits_logarithms(rule: Rule) -> bool:
    """Whether an input is positive, and lopsided in a way that logarithms mend."""

    def skewness(values: Array) -> float:
        deviations = values - rule.weights @ values
        return float(rule.weights @ deviations**3 / (rule.weights @ deviations**2) ** 1.5)

    if rule.nodes.min() <= 0 or len(rule.nodes) < 3:
        return False
    return skewness(rule.nodes) > max(0.1, 2 * abs(skewness(np.log(rule.nodes))))
