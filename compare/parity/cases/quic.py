"""QUIC over all its arguments."""

import numpy as np

from compare import datasets
from compare.parity import Case, inputs
from r_bridge import Call


def cases() -> list[Case]:
    S = inputs.covariance()
    W, X = inputs.warm_start(S, 0.2)
    return [
        Case("defaults", Call("QUIC", S, 0.1)),
        Case("wine", Call("QUIC", inputs.bundled("wine").corr(), 0.2)),
        Case("more variables than rows", Call("QUIC", inputs.correlation(6, 12), 0.2)),
        Case("diagonal input", Call("QUIC", np.eye(3), 0.1)),
        Case("vector penalty", Call("QUIC", S, np.linspace(0.02, 0.4, 8))),
        Case("matrix penalty", Call("QUIC", S, inputs.penalty_matrix())),
        Case("path", Call("QUIC", S, 0.2, path=[2, 1, 0.25])),
        Case("matrix path", Call("QUIC", S, inputs.penalty_matrix(), path=[2, 1, 0.5])),
        Case(
            "rising path",
            Call("QUIC", S, inputs.penalty_matrix(), path=[0.5, 2]),
            differs="R stops far from the minimum after a step up in the penalty",
        ),
        Case("tight", Call("QUIC", S, 0.1, tol=1e-12, maxIter=200), tolerance=1e-6),
        Case("warm", Call("QUIC", S, 0.1, X_init=X, W_init=W)),
        Case("warm path", Call("QUIC", S, 0.1, path=[1.5, 1], X_init=X, W_init=W)),
        Case("messages", Call("QUIC", inputs.correlation(p=5), 0.1, msg=2)),
    ]


def real_cases() -> list[Case]:
    found = []
    for name, rho in inputs.REAL:
        S = datasets.matrix(name)
        found.append(Case(f"{name} at {rho}", Call("QUIC", S, rho)))
        if len(S) < 100:
            found.append(Case(f"{name}, path", Call("QUIC", S, rho, path=[4, 2, 1])))
    return found
