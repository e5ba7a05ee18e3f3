"""How far a surrogate's indices may be from the model's, judged on runs that it has not seen.

Write the model as a surrogate g plus a residual r. Any part P of the variance, such as an
input's first-order or total part, is V_P(g) + 2 E[r g_P] + V_P(r), where g_P is that part of g.
The first term is exact. The second is a mean over the runs, so it has a standard error. The third
lies between 0 and Var r, the cross-validated error.
"""

import numpy as np

from gsa_explore.methods.assisted import tuning
from gsa_explore.support.arrays import Array
from gsa_explore.surrogates.expansion import Expansion
from gsa_explore.surrogates.many_outputs import Family
from gsa_explore.surrogates.tuning import DEGREES


class Tally:
    """Sums over the runs, each seen through a fit that was made without it.

    Indices and their errors are `(2, groups, outputs)`: first order, and then total.
    """

    def __init__(
        self, fits_to_all: list[Family], outputs: int, group_of_input: Array, is_known: bool
    ):
        """`is_known` says whether the inputs' distributions are, or the sample stands for them."""
        self.outputs, self.group_of_input, self.is_known = outputs, group_of_input, is_known
        self.nothing = [
            Family(m, Expansion([()], np.zeros((len(m), 1)), [], np.zeros((len(m), 0))))
            for m, _ in fits_to_all
        ]
        self.variance, self.indices = self._indices_of(fits_to_all)
        self.by_fold: list[Array] = []
        self.fits_by_fold: list[list[Family]] = []
        self.runs, self.squared_residuals = 0, 0 * self.variance
        self.squared_influences, self.squared_of_inputs = np.zeros((2, *self.indices.shape))
        polynomials = 0 if is_known else len(group_of_input) * DEGREES
        self.of_inputs_by_polynomial = np.zeros((*self.indices.shape, polynomials))

    def start_fold(self, fits: list[Family]) -> None:
        self.fits = fits or self.nothing
        self.fits_by_fold.append(self.fits)
        self.by_fold.append(self._indices_of(self.fits)[1])

    def add(self, psi: Array, y: Array) -> None:
        """`y` is `(runs, outputs)`."""
        self.runs += len(y)
        for m, fit in self.fits:
            predicted, indices = fit(psi), self.indices[..., m, None]
            g, residual = predicted - fit.mean[:, None], y.T[m] - predicted
            alone, without = fit.alone_and_without(psi, self.group_of_input)
            influences = 2 * residual * (np.array([alone, g - without]) - indices * g)
            self.squared_residuals[m] += np.vecdot(residual, residual)
            self.squared_influences[..., m] += np.vecdot(influences, influences)
            if not self.is_known:
                # Each run's influence through the inputs' distributions, which it helps to define.
                of_inputs = (
                    np.array([2 * g * alone - alone**2, (g - without) ** 2]) - indices * g**2
                )
                self.squared_of_inputs[..., m] += np.vecdot(of_inputs, of_inputs)
                self.of_inputs_by_polynomial[:, :, m] += of_inputs @ psi.reshape(-1, len(y)).T

    @property
    def cv_error(self) -> Array:
        return self.squared_residuals / self.runs

    @property
    def unexplained(self) -> Array:
        """The share of the variance that may belong to any input."""
        return np.asarray(self.cv_error / self._whole)

    def standard_error(self, draws: int) -> Array:
        """`draws` is how many of the runs are independent."""
        # The inputs are independent, so only what each explains alone of that influence counts.
        explained = np.square(self.of_inputs_by_polynomial).sum(axis=-1) / self.runs
        squares = self.squared_influences + np.minimum(explained, self.squared_of_inputs)
        # Where no run lies, as in a far tail, only the fits' disagreement shows their error.
        disagreement = np.sqrt(np.mean((np.array(self.by_fold) - self.indices) ** 2, axis=0))
        seen = np.sqrt(squares / self.runs / draws) / self._whole
        return np.asarray(seen + tuning.DISAGREEMENT * disagreement + tuning.QUADRATURE_ERROR)

    @property
    def _whole(self) -> Array:
        return np.asarray(self.variance + self.cv_error)

    def _indices_of(self, fits: list[Family]) -> tuple[Array, Array]:
        """With the variances. A fit that found nothing explains no share; with no fit, NaN."""
        variance = np.full(self.outputs, np.nan)
        shares = np.full((2, self.group_of_input.max() + 1, self.outputs), np.nan)
        for m, fit in fits:
            variance[m], parts = fit.variances(self.group_of_input, with_pairs=False)
            shares[..., m] = parts["first"].T, parts["total"].T
        return variance, shares / np.where(variance > 0, variance, np.inf)
