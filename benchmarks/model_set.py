"""The assorted suite, as the benchmarks read it."""

from pathlib import Path

import numpy as np

from gsa_explore.models.collection.table import MODELS, benchmark

__all__ = ["CACHE", "MODELS", "truth"]
CACHE = Path(__file__).parent / ".cache"


def truth(name):
    """First-order and total indices, `(2, d)`, and the margin within which they are known.

    An interval covers if it comes within the margin.
    """
    model = benchmark(name)
    values = np.array([model.exact.first_order, model.exact.total_order])
    if model.margins is None:
        return values, np.full(values.shape, 1e-9)
    return values, np.array([model.margins.first_order, model.margins.total_order])
