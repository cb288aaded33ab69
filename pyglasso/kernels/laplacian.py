"""Loops over the edges of a graph. Edge e joins ``heads[e]`` and ``tails[e]``."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..compiled import kernel
from ..linalg import Array, Indices

Floats = NDArray[np.floating[Any]]

_TILE = 16


@kernel
def assemble(heads: Indices, tails: Indices, weights: Array, out: Array) -> None:
    """Add to `out` the Laplacian with these weights."""
    for e in range(len(weights)):
        weight = weights[e]
        if weight != 0:
            i, j = heads[e], tails[e]
            out[i, j] -= weight
            out[j, i] -= weight
            out[i, i] += weight
            out[j, j] += weight


@kernel
def differences(heads: Indices, tails: Indices, matrix: Array, out: Array) -> None:
    """Write M_ii + M_jj - 2 M_ij for each edge: the adjoint of `assemble`."""
    for e in range(len(out)):
        i, j = heads[e], tails[e]
        out[e] = (matrix[i, i] - matrix[i, j]) + (matrix[j, j] - matrix[i, j])


@kernel
def spanning_tree(lengths: Array, parents: Indices, distances: Array) -> None:
    """Grow the shortest tree from node 0, by Prim's method.

    `parents` comes filled with -1 and `distances` with infinity. Nodes out of reach stay so.
    """
    node = 0
    distances[0] = -np.inf
    for _ in range(len(parents) - 1):
        nearest, least = -1, np.inf
        for other in range(len(parents)):
            if distances[other] > -np.inf:
                if lengths[node, other] < distances[other]:
                    distances[other], parents[other] = lengths[node, other], node
                if distances[other] < least:
                    nearest, least = other, distances[other]
        if nearest < 0:
            return
        node = nearest
        distances[node] = -np.inf


@kernel
def hessian_product(
    heads: Indices, tails: Indices, W: Floats, direction: Floats, work: Floats, out: Array
) -> None:
    """Write the `differences` of W L W, where L is the Laplacian of `direction`.

    This is the Hessian of -log det in the weights, applied in time proportional to edges x nodes.
    `work` holds two matrices like W.
    """
    n = len(W)
    rows, columns = work[0], work[1]
    for i in range(n):
        for k in range(n):
            rows[i, k] = 0
    for e in range(len(out)):
        amount = direction[e]
        if amount != 0:
            first, second = W[heads[e]], W[tails[e]]
            raised, lowered = rows[heads[e]], rows[tails[e]]
            for k in range(n):
                flow = amount * (first[k] - second[k])
                raised[k] += flow
                lowered[k] -= flow
    for top in range(0, n, _TILE):
        for k in range(n):
            for i in range(top, min(top + _TILE, n)):
                columns[i, k] = rows[k, i]
    for e in range(len(out)):
        first, second = W[heads[e]], W[tails[e]]
        raised, lowered = columns[heads[e]], columns[tails[e]]
        total = W.dtype.type(0)
        for k in range(n):
            total += (first[k] - second[k]) * (raised[k] - lowered[k])
        out[e] = total


@kernel
def jump(
    heads: Indices,
    tails: Indices,
    W: Array,
    weights: Array,
    prices: Array,
    slopes: Array,
    offsets: Array,
    least_gain: float,
) -> int:
    """Move each edge in turn to zero, or to its best positive weight, if that gains enough.

    An edge now costs ``prices[e]``, and would cost at most ``offsets[e] + slopes[e] * x`` at a
    weight x > 0. The inverse W follows each move, by Sherman and Morrison's formula. Returns the
    number of moves.
    """
    n = len(W)
    voltage = np.empty(n)
    moves = 0
    for e in range(len(weights)):
        i, j = heads[e], tails[e]
        resistance = W[i, i] + W[j, j] - 2.0 * W[i, j]
        best, gain = weights[e], least_gain
        for x in (0.0, max(weights[e] + 1.0 / slopes[e] - 1.0 / resistance, 0.0)):
            ratio = 1.0 + (x - weights[e]) * resistance
            price = offsets[e] + slopes[e] * x if x > 0 else 0.0
            if ratio > 1e-6 and prices[e] - price + np.log(ratio) > gain:
                best, gain = x, prices[e] - price + np.log(ratio)
        step = best - weights[e]
        if step != 0:
            for k in range(n):
                voltage[k] = W[i, k] - W[j, k]
            for k in range(n):
                amount = step / (1.0 + step * resistance) * voltage[k]
                row = W[k]
                for other in range(n):
                    row[other] -= amount * voltage[other]
            weights[e] = best
            moves += 1
    return moves
