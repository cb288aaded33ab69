"""sparseGraph, and the parts of spectralGraphTopology that go with it."""

from typing import Any

import numpy as np

from compare import datasets
from compare.parity import Case, inputs
from r_bridge import Call


def _learn(S: Any, **arguments: Any) -> Call:
    return Call("learn_laplacian_pgd_connected", S, **arguments)


def cases() -> list[Case]:
    S, R = inputs.covariance(), inputs.correlation(p=12, seed=1)
    mcp = {"alpha": 0.1, "sparsity_type": "mcp"}
    reweighted = {"alpha": 0.02, "sparsity_type": "re-l1"}
    calls = {
        "mcp": _learn(S, **mcp),
        "mcp, gamma 1.5": _learn(R, **mcp, gamma=1.5),
        "mcp, gamma 0.8": _learn(R, **mcp, gamma=0.8),
        "mcp, no penalty": _learn(R, sparsity_type="mcp"),
        "scad": _learn(R, alpha=0.05, sparsity_type="scad", gamma=3.7),
        "scad, gamma 1.5": _learn(R, alpha=0.05, sparsity_type="scad", gamma=1.5),
        "re-l1": _learn(R, **reweighted),
        "re-l1, eps and q": _learn(R, **reweighted, eps=0.1, q=2),
        "w0": _learn(S, w0=np.linspace(0.05, 0.3, 28), **mcp),
        "fixed step": _learn(R / 4, **mcp, backtrack=False, maxiter=20000),
        "tight": _learn(S, **mcp, reltol=1e-8, verbose=False),
        "loose": _learn(S, **mcp, reltol=1e-2),
        "singular": _learn(inputs.correlation(n=7, p=10), **mcp),
        "wine": _learn(inputs.bundled("wine").corr(), **mcp),
    }
    # The histories are long. A live test of the mirror follows them step by step.
    histories = ("elapsed_time", "optimization_error", "learning_rates")
    found = [Case(label, call, omit=histories) for label, call in calls.items()]
    weights = np.array([1.0, 0.0, 2.5, 0.00005, -0.5, 3.0])
    M, other = inputs.data(4, 4), inputs.data(4, 4, seed=1)
    return [
        *found,
        Case("four nodes", Call("L", weights)),
        Case("two nodes", Call("L", 2.0)),
        Case("four nodes", Call("A", weights)),
        Case("asymmetric", Call("Lstar", M)),
        Case("default", Call("fscore", Call("L", weights), Call("A", weights[::-1].copy()))),
        Case("eps", Call("fscore", M, other, eps=0.8)),
        Case("asymmetric", Call("relative_error", M, other)),
    ]


def real_cases() -> list[Case]:
    animals = datasets.matrix("animals")
    mcp = {"sparsity_type": "mcp", "gamma": 1.5}
    return [
        *(
            Case(f"animals, 10^{power}", _learn(animals, alpha=10**power, **mcp))
            for power in (-0.5, -1, -1.5, -2, -2.5)
        ),
        Case("ptsd", _learn(datasets.matrix("ptsd"), alpha=0.05, sparsity_type="scad")),
        Case("sachs", _learn(datasets.matrix("sachs"), alpha=0.01, sparsity_type="re-l1")),
        Case(
            "temperature",
            _learn(datasets.matrix("temperature"), alpha=0.1, **mcp),
            differs="R reports convergence after three steps, far from a minimum",
        ),
    ]
