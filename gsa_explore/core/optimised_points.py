"""A Latin hypercube whose rows are moved apart, for a surrogate of very few runs."""

import numpy as np
import scipy

from gsa_explore.support.arrays import Array

WIDTH, STEPS, MOMENTUM = 0.55, 60, 0.9


def spread_out(hypercube: Array) -> Array:
    """The same values in each column, paired so that the rows fill the cube evenly.

    The rows' normal scores repel one another, and are drawn to the centre, until a bell-shaped
    kernel can hardly tell them from the normal law: this lowers their maximum mean discrepancy
    (Gretton et al. 2012). Each column then takes its old values in its new order. The steps are
    fixed, since a library's optimiser would give other points in another version.
    """
    n, d = hypercube.shape
    scores, velocity, square = scipy.special.ndtri(hypercube), 0.0, WIDTH**2 * d
    for _ in range(STEPS):
        sizes = (scores**2).sum(axis=1, keepdims=True)
        near = np.exp((scores @ scores.T - (sizes + sizes.T) / 2) / square) / n
        near_law = (square / (square + 1)) ** (d / 2) * np.exp(-sizes / (2 * square + 2))
        push = near.sum(axis=1, keepdims=True) * scores - near @ scores
        push -= near_law * scores * square / (square + 1)
        velocity = MOMENTUM * velocity + push / near.sum(axis=1, keepdims=True)
        scores = scores + velocity
    places = scores.argsort(axis=0).argsort(axis=0)
    return np.take_along_axis(np.sort(hypercube, axis=0), places, axis=0)
