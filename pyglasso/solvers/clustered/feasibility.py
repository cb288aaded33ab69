"""Deciding whether any positive definite matrix meets the constraints.

One does exactly when some Theta >= I and t >= 1 satisfy ``t lower <= A Theta <= t upper``. The
squared violation of that system is smooth and convex, and its minimum is either zero or well away
from zero, even when singular matrices meet the constraints. At any point, value / |gradient| is a
lower bound on the distance to a solution, so a huge ratio proves that none is of any use.
"""

import numpy as np

from ... import linalg
from ...linalg import Array, Indices
from ..newton_cg import inner, norm
from .feasible_set import Rows
from .problem import Scaled

_MAX_EVALUATIONS = 500
_OUT_OF_REACH = 1e6
_MET = 1e-16


def conflicting_rows(scaled: Scaled) -> Indices:
    """Return rows that cannot all hold, the most strained first; none if no conflict is proved."""
    rows, p = scaled.rows, scaled.problem.p
    empty = np.flatnonzero(np.diff(rows.matrix.indptr) == 0)
    if len(empty) or len(rows) == 0:
        return empty
    feasible, weights = scaled.problem.feasible, scaled.scales**2

    def project(u: Array) -> Array:
        return scaled.scales * feasible.project(u / scaled.scales, weights)

    identity = np.r_[np.zeros(len(weights) - p), np.ones(p)]
    if _met_by_a_multiple(rows, rows.matrix @ project(identity)):
        return empty
    lower, upper = _comparable_bounds(rows)
    lower_weights, upper_weights = 1.0 / (1.0 + lower**2), 1.0 / (1.0 + upper**2)
    lower, upper = np.nan_to_num(lower, neginf=0.0), np.nan_to_num(upper, posinf=0.0)
    strain = np.zeros(len(rows))

    def violation(point: Array) -> tuple[float, Array]:
        u, t = project(point[:-1]), point[-1]
        values, vectors = linalg.eigh(scaled.matrix(u), overwrite=True)
        short, t_short = np.minimum(values - 1.0, 0.0), min(t - 1.0, 0.0)
        image = rows.matrix @ u
        below, above = np.minimum(image - t * lower, 0.0), np.maximum(image - t * upper, 0.0)
        down, up = lower_weights * below, upper_weights * above
        value = (inner(short, short) + t_short**2 + inner(down, below) + inner(up, above)) / 2
        spectral = scaled.vector(linalg.product(vectors * short, vectors.T))
        gradient = np.append(
            project(spectral + rows.matrix.T @ (down + up)),
            t_short - inner(down, lower) - inner(up, upper),
        )
        if value > _MET and value > (_OUT_OF_REACH * p**0.5 + norm(point)) * norm(gradient):
            strain[:] = up - down
        if value <= _MET or strain.any():
            gradient[:] = 0.0  # The question is settled, and this ends the search.
        return value, gradient

    from scipy.optimize import minimize

    options = {"maxfun": _MAX_EVALUATIONS, "maxcor": 8, "ftol": 0.0, "gtol": 0.0}
    minimize(violation, np.append(identity, 1.0), jac=True, method="L-BFGS-B", options=options)
    order = np.argsort(-strain, kind="stable")
    return order[strain[order] > 1e-3 * strain.max()]


def _met_by_a_multiple(rows: Rows, image: Array) -> bool:
    """Tell whether some positive multiple of `image` is within the bounds."""
    moves = image != 0
    if (rows.clip(image)[~moves] != 0).any():
        return False
    ends = np.sort([rows.lower[moves] / image[moves], rows.upper[moves] / image[moves]], axis=0)
    least, most = ends[0].max(initial=0.0), ends[1].min(initial=np.inf)
    return bool(most > 0 and least <= most)


def _comparable_bounds(rows: Rows) -> tuple[Array, Array]:
    """Return the bounds in the unit that the tightest of them sets for Theta."""
    unit = np.abs(rows.clip(np.zeros(len(rows)))).max()
    if unit == 0:
        sizes = np.abs(np.r_[rows.lower, rows.upper])
        unit = sizes[sizes > 0].min(initial=np.inf)
    unit = unit if np.isfinite(unit) else 1.0
    return rows.lower / unit, rows.upper / unit
