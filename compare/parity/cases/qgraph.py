"""qgraph's EBICglasso and wi2net."""

from typing import Any

import numpy as np

from compare import datasets
from compare.parity import Case, inputs
from r_bridge import Call


def cases() -> list[Case]:
    R = inputs.correlation(100, 8)
    wine = inputs.bundled("wine")
    penalized = np.ones((8, 8), dtype=bool)
    penalized[0, 7] = penalized[7, 0] = False

    def case(label: str, S: Any = R, n: float = 100, **options: Any) -> Case:
        return Case(label, Call("EBICglasso", S, n, **options))

    whole = {"returnAllResults": True, "nlambda": 6, "lambda_min_ratio": 0.05}
    return [
        case("default"),
        case("wine, labelled", wine.corr(), len(wine)),
        case("a covariance", wine.cov(), len(wine)),
        case("BIC, n not whole", n=99.5, gamma=0),
        case("an empty network", n=9, gamma=2),
        case("refit", refit=True, verbose=False),
        case("threshold", threshold=True),
        case("all results", **whole),
        case("diagonal", penalize_diagonal=True, countDiagonal=True, **whole),
        case("threshold and refit", threshold=True, refit=True, **whole),
        case("penalizeMatrix", penalizeMatrix=penalized, **whole),
        case("passed on to glasso", checkPD=False, thr=1e-7, maxit=500),
        Case("plain", Call("wi2net", np.linalg.inv(R))),
        Case("asymmetric", Call("wi2net", np.linalg.inv(R) + 0.05 * np.tri(8))),
    ]


def real_cases() -> list[Case]:
    tables = {name: datasets.table(name) for name in ("ptsd", "sachs")}
    return [
        Case(f"{name}, {label}", Call("EBICglasso", table.corr(), len(table), **options))
        for name, table in tables.items()
        for label, options in {
            "default": {},
            "threshold": {"threshold": True},
            "refit": {"refit": True},
        }.items()
    ]
