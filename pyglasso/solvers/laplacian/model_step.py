"""A Newton direction: the minimum, above the bounds, of a local model of the objective."""

from typing import NamedTuple

import numpy as np

from ...kernels import bounded_cg as cg
from ...linalg import Array, Indices, Mask
from .problem import Iterate

_MAX_PRODUCTS = 40
# Single precision serves for the Hessian while it resolves the resistances to four digits.
_SINGLE_PRECISION = 1e-3


class Direction(NamedTuple):
    """A change in some of the weights, and the fall in the objective that the model predicts."""

    change: Array
    decrease: float


def newton_direction(point: Iterate, edges: Indices, *, curved: bool, accuracy: float) -> Direction:
    """Minimise over `edges` a quadratic model of -log det plus a model of the penalty.

    The penalty keeps its curvature if `curved`, and is otherwise replaced by its tangent, which
    lies above it. The model's projected gradient is reduced by the factor `accuracy`.
    """
    problem = point.problem
    weights, costs = point.weights[edges], problem.costs[edges]
    resistances = point.resistances[edges]
    # The Hessian's diagonal is the squared resistance, so resistance x weight is the natural unit.
    table = np.zeros((cg.ROWS, len(edges)))
    table[cg.LINEAR] = costs - resistances
    table[cg.SLOPE] = point.marginal_costs[edges] - costs
    table[cg.CAP] = problem.entry_costs[edges] - costs
    if curved and not problem.convex:
        table[cg.BEND] = problem.bends(weights, edges) / resistances
    table[: cg.LOWER] /= resistances
    table[cg.LOWER] = (problem.lower[edges] - weights) * resistances
    table[cg.GRADIENT] = table[cg.LINEAR] + table[cg.SLOPE]

    largest = point.inverse.diagonal().max()
    single = resistances.min() > _SINGLE_PRECISION * largest and 1e-12 < largest < 1e12
    multiply = problem.pairs.take(edges).hessian(point.inverse, single=bool(single))
    step, image = table[cg.STEP], table[cg.IMAGE]
    value, length = 0.0, 0.25
    goal = accuracy * cg.propose(table, length)
    for _ in range(_MAX_PRODUCTS):
        np.divide(multiply(step / resistances), resistances, out=image)
        value, best = cg.advance(table, value)
        length = min(length * min(max(best, 0.5), 2.0), 5.0)
        if best == 0 or cg.propose(table, length) <= goal:
            break
    change = table[cg.X] / resistances
    vanishing = _vanishing(table[cg.X] - table[cg.LOWER], table[cg.GRADIENT])
    return Direction(np.where(vanishing, -weights, change), -value)


def _vanishing(room: Array, gradient: Array) -> Mask:
    """Mark the entries at their bounds, and those near them if closing all the gaps must gain."""
    near = room < 0.1 * gradient
    gaps = room[near]
    if (gradient[near] * gaps).sum() > 0.5 * gaps.sum() ** 2:
        return near | (room <= 0)
    return room <= 0
