"""glasso and glassopath over all their arguments."""

import numpy as np

from compare import datasets
from compare.parity import Case, inputs
from r_bridge import Call


def cases() -> list[Case]:
    S, R, wine = inputs.covariance(), inputs.correlation(), inputs.bundled("wine").corr()
    small = inputs.correlation(p=5)
    mask = np.abs(R) > 0.55
    np.fill_diagonal(mask, False)
    w, wi = inputs.warm_start(S, 0.2)
    return [
        Case("defaults", Call("glasso", S, 0.1)),
        Case("wine", Call("glasso", wine, 0.2, nobs=178)),
        Case("more variables than rows", Call("glasso", inputs.correlation(6, 12), 0.2)),
        Case("unpenalised", Call("glasso", S, 0)),
        Case("no edges", Call("glasso", R, 1.0)),
        Case("one variable", Call("glasso", [[2.0]], 0.1)),
        Case("free diagonal", Call("glasso", S, 0.1, nobs=60, penalize_diagonal=False)),
        Case("vector penalty", Call("glasso", S, np.linspace(0.02, 0.4, 8), nobs=60)),
        Case("matrix penalty", Call("glasso", S, inputs.penalty_matrix())),
        Case("zeros by position", Call("glasso", S, 0.05, nobs=60, zero=[[1, 2], [4, 3]])),
        Case("zeros by mask", Call("glasso", R, 0.05, zero=mask)),
        Case("zeros by name", Call("glasso", wine, 0.3, zero=[("alcohol", "proline")])),
        Case("zeros, unpenalised", Call("glasso", S, 0, zero=[1, 2], thr=1e-8)),
        Case("tight", Call("glasso", S, 0.1, thr=1e-10, maxit=500), tolerance=1e-7),
        Case("warm", Call("glasso", S, 0.2, start="warm", w_init=w, wi_init=wi)),
        Case("trace", Call("glasso", small, 0.1, trace=True)),
        Case("neighbourhoods", Call("glasso", S, 0.1, approx=True)),
        Case(
            "neighbourhoods, free diagonal",
            Call("glasso", S, inputs.penalty_matrix(), approx=True, penalize_diagonal=False),
        ),
        Case("neighbourhoods with zeros", Call("glasso", S, 0.1, approx=True, zero=[[1, 2]])),
        Case("defaults", Call("glassopath", small)),
        Case("unsorted", Call("glassopath", S, [0.3, 0.05, 0.1])),
        Case("one point", Call("glassopath", S, [0.1])),
        Case("free diagonal", Call("glassopath", S, [0.1, 0.3], penalize_diagonal=False)),
        Case("tight", Call("glassopath", S, [0.1, 0.3], thr=1e-10, maxit=500), tolerance=1e-7),
        Case("neighbourhoods", Call("glassopath", S, [0.1, 0.3], approx=True)),
        Case("initial values", Call("glassopath", S, [0.1, 0.2], w_init=w, wi_init=wi)),
    ]


def real_cases() -> list[Case]:
    found = []
    for name, rho in inputs.REAL:
        S = datasets.matrix(name)
        found.append(Case(f"{name} at {rho}", Call("glasso", S, rho)))
        if name == "temperature":
            # R's glassopath hangs on this matrix, and its regressions stop early by default.
            regressions = Call("glasso", S, rho, approx=True, thr=1e-9)
            found.append(Case(f"{name}, neighbourhoods", regressions))
        elif len(S) < 100:
            found += [
                Case(f"{name}, free diagonal", Call("glasso", S, rho, penalize_diagonal=False)),
                Case(f"{name}, neighbourhoods", Call("glasso", S, rho, approx=True)),
                Case(f"{name}, zeros", Call("glasso", S, rho, nobs=100, zero=[[1, 2], [2, 3]])),
                Case(name, Call("glassopath", S)),
            ]
    return found
