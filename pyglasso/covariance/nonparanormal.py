"""The nonparanormal model: variables that are Gaussian after a monotone change of each."""

import math

import numpy as np
from scipy.special import ndtri

from ..checks import Names
from ..linalg import Array
from .correlation import correlate
from .ranks import mean_ranks


def normal_scores(data: Array, truncation: float | None = None) -> Array:
    """Return the normal quantiles of each column's empirical distribution.

    They stay finite because ranks are divided by n + 1 or, given `truncation`, by n and then kept
    that far from 0 and 1.
    """
    n = len(data)
    if truncation is None:
        return ndtri(mean_ranks(data) / (n + 1))
    return ndtri(np.clip(mean_ranks(data) / n, truncation, 1 - truncation))


def default_truncation(n: int) -> float:
    """Return the truncation of Liu, Lafferty and Wasserman (2009) for n observations."""
    return 1 / (4 * n**0.25 * math.sqrt(math.pi * math.log(n)))


def latent_correlation(data: Array, names: Names) -> Array:
    """Return 2 sin(pi rho / 6) of Spearman's rho, the SKEPTIC estimate. It can be indefinite."""
    result = 2 * np.sin(np.pi / 6 * correlate(data, "spearman", names))
    np.fill_diagonal(result, 1.0)
    return result
