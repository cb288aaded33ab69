"""glassoFast: the graphical lasso of Sustik and Calderhead."""

from typing import Any

import numpy as np

from pyglasso import checks
from r_bridge.declarations import Arguments, Function, Package, Score
from r_bridge.lasso import glasso_score


def _score(arguments: Arguments, result: Any) -> Score:
    S, names = checks.covariance_matrix(arguments["S"], origin=1)
    rho = arguments["rho"]
    if np.ndim(rho) == 1:  # R recycles a vector down the columns
        rho = np.resize(np.asarray(rho, dtype=float), S.shape).T
        rho = (rho + rho.T) / 2
    return glasso_score(S, result["wi"], checks.penalty(rho, names), penalize_diagonal=True)


PACKAGE = Package(
    "glassoFast",
    "1.0.1",
    [Function("glassoFast", graph="wi", score=_score, ignore=("niter",), takes="covariance")],
)
