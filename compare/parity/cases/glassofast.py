"""glassoFast over all its arguments."""

import numpy as np

from compare import datasets
from compare.parity import Case, inputs
from r_bridge import Call


def cases() -> list[Case]:
    S = inputs.covariance()
    w, wi = inputs.warm_start(S, 0.2)
    return [
        Case("defaults", Call("glassoFast", S, 0.1)),
        Case("wine", Call("glassoFast", inputs.bundled("wine").corr(), 0.2)),
        Case("more variables than rows", Call("glassoFast", inputs.correlation(6, 12), 0.2)),
        Case("unpenalised", Call("glassoFast", S, 0)),
        Case("no edges", Call("glassoFast", inputs.correlation(), 1.0)),
        Case("matrix penalty", Call("glassoFast", S, inputs.penalty_matrix())),
        Case("free diagonal", Call("glassoFast", S, 0.1 * (1 - np.eye(8)))),
        Case("tight", Call("glassoFast", S, 0.1, thr=1e-10, maxIt=500), tolerance=1e-7),
        Case("warm", Call("glassoFast", S, 0.2, start="warm", w_init=w, wi_init=wi)),
        Case("trace", Call("glassoFast", inputs.correlation(p=5), 0.1, trace=True)),
        Case(
            "diagonal input",
            Call("glassoFast", np.eye(3), 0.1),
            differs="R returns 1 / rho, not 1 / (S_ii + rho)",
        ),
    ]


def real_cases() -> list[Case]:
    return [
        Case(f"{name} at {rho}", Call("glassoFast", datasets.matrix(name), rho))
        for name, rho in inputs.REAL
    ]
