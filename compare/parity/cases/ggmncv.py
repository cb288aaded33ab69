"""GGMncv: every function and argument. Resampling is compared on the rows that R draws."""

from typing import Any

import numpy as np

import pyglasso
from compare import datasets
from compare.parity import Case, inputs
from compare.parity.r_random import RSampler
from pyglasso.penalties import PENALTIES
from r_bridge import Call, Code, Paired

N, P = 80, 6
_BULK = ("fitted_models", "R", "Sigma", "lambda")
_EARLY = "R stops its maximum-likelihood fit early"
_CRITERIA = ("aic", "ebic", "ric", *(f"gic_{k}" for k in range(1, 7)))


def _fit(label: str, omit: tuple[str, ...] = ("fitted_models",), **options: Any) -> Case:
    return Case(label, Call("ggmncv", inputs.correlation(N, P), N, **options), omit=omit)


def _searches() -> list[Case]:
    wide = inputs.data(8, 9)
    wine = inputs.bundled("wine")
    brief = (*_BULK, "P", "adj")
    return [
        _fit("defaults"),
        _fit("stored models", (), n_lambda=4, lambda_min_ratio=0.1, store=True),
        *(_fit(name, brief, penalty=name, n_lambda=12) for name in PENALTIES),
        *(_fit(f"{name}, LLA", brief, penalty=name, LLA=True, lambda_=0.07) for name in PENALTIES),
        *(
            _fit(ic, ("fitted_models", "R", "Sigma", "P", "adj"), ic=ic, n_lambda=8)
            for ic in _CRITERIA
        ),
        _fit("LLA, selected", LLA=True, n_lambda=8, maxit=500, thr=1e-5, store=False),
        _fit("ebic_gamma", ic="ebic", ebic_gamma=2, gamma=0.05, lambda_=[0.3, 0.02, 0.1]),
        _fit("free diagonal", penalty="log", penalize_diagonal=False),
        _fit("unreg", unreg=True, penalty="lasso", lambda_=[0.01, 0.05]),
        Case(
            "unreg, slow refit",
            Call("ggmncv", inputs.correlation(N, P), N, unreg=True, n_lambda=6),
            differs=_EARLY,
            omit=_BULK,
        ),
        _fit("initial matrix", initial=np.linalg.inv(inputs.correlation(N, P) + 0.2 * np.eye(P))),
        _fit("both", (), select="both", n_lambda=3, n_gamma=2, lambda_min_ratio=0.05),
        Case(
            "initial function",
            Call(
                "ggmncv", np.corrcoef(wide.T), 8, initial=pyglasso.ledoit_wolf, Y=wide, lambda_=0.2
            ),
            omit=_BULK,
        ),
        Case("wine", Call("ggmncv", wine.corr(), len(wine), "scad"), omit=_BULK),
    ]


def _edge_tests() -> list[Case]:
    first, second = (Call("ggmncv", inputs.correlation(N, P, seed), N) for seed in (0, 1))
    reverse = Call("ggmncv", inputs.correlation(200, P)[::-1, ::-1], 200, "lasso", lambda_=0.05)
    methods = ("holm", "hochberg", "hommel", "bonferroni", "BH", "BY", "none")
    short = ("Theta", "pval_uncorrected", "sds")
    new = inputs.correlation(N, P, 2)
    return [
        Case("defaults", Call("desparsify", first)),
        Case("defaults", Call("inference", first)),
        *(Case(name, Call("inference", second, name, 0.2), omit=short) for name in methods),
        Case("holm", Call("significance_test", first, "holm", 0.01)),
        Case("defaults", Call("compare_edges", first, reverse)),
        Case("unadjusted", Call("compare_edges", first, second, "none", 0.3)),
        Case("fdr", Call("confirm_edges", first, new, "fdr", 0.05)),
        Case("bonferroni", Call("confirm_edges", reverse, new, "bonferroni", 0.01)),
        Case("fit", Call("get_graph", first)),
        Case("differences", Call("get_graph", Call("compare_edges", first, reverse))),
    ]


def _rows(count: int, n: int, size: int, *, replace: bool) -> dict[str, Any]:
    sampler = RSampler(1)
    rows = [sampler.sample(n, size, replace=replace) for _ in range(count)]
    return {"indices": rows, "random_state": 1}


def _resampling() -> list[Case]:
    def spread(first: Any, second: Any) -> float:
        return float(np.abs(first - second).sum())

    Y = inputs.data(N, P)
    boot, split = _rows(20, N, N, replace=True), _rows(20, N, 35, replace=False)
    groups = Y[:35], Y[35:]
    # R names the fields after the expression that it is given, so the function goes by a name.
    named = Code("{ .GlobalEnv$spread <- function(x, y) sum(abs(x - y)); quote(spread) }")
    listed = Paired(
        python={"spread": spread, "first": lambda x, y: x[0, 1] - y[0, 1]},
        r=Code(
            "list(spread = function(x, y) sum(abs(x - y)), first = function(x, y) (x - y)[1, 2])"
        ),
    )
    return [
        Case("defaults", Call("boot_eip", Y, samples=20, **boot)),
        Case("kendall", Call("boot_eip", Y, "kendall", 20, penalty="mcp", lambda_=0.15, **boot)),
        Case("defaults", Call("nct", *groups, 20, **split)),
        Case(
            "chosen fits",
            Call(
                "nct", *groups, 20, False, "spearman", cores=1, update_progress=2, ic="aic", **split
            ),
        ),
        Case("own statistic", Call("nct", *groups, 20, FUN=Paired(spread, named), **split)),
        Case(
            "own statistics",
            Call("nct", *groups, 20, FUN=listed, **split),
            omit=("spread _perm", "first _perm"),
        ),
    ]


def _helpers() -> list[Case]:
    S = inputs.covariance(N, P)
    apart = np.abs(np.subtract.outer(range(P), range(P)))
    cycles, slow = np.isin(apart, (1, 3)) * 1.0, np.isin(apart, (1, 4)) * 1.0
    isolated = np.isin(apart, (1, 2)) * np.outer(*[np.arange(P) < P - 1] * 2) * 1.0
    truth, estimate = np.linalg.inv(S), np.linalg.inv(inputs.covariance(N, P, 1))
    theta = [-2.0, -0.3, -0.004, 0.001, 0.05, 0.7, 3.0]
    shapes = {name: [2.5, 4] if name in ("scad", "mcp") else [0.02, 0.6] for name in PENALTIES}
    return [
        Case("cycles", Call("constrained", S, cycles)),
        Case("slow cycles", Call("constrained", S, slow), differs=_EARLY),
        Case("isolated node", Call("constrained", S, isolated), differs="R's is not the maximum"),
        Case("cycles", Call("mle_known_graph", inputs.correlation(N, P), cycles)),
        Case("arguments", Call("gen_net", 5, 0.4, 0.1, 0.2, random_state=1)),
        Case("divergence", Call("kl_mvn", truth, estimate), tolerance=1e-6),
        Case("stein", Call("kl_mvn", truth, estimate, stein=True), tolerance=1e-6),
        Case("long", Call("ledoit_wolf", inputs.data(N, P)), tolerance=1e-6),
        Case("wide", Call("ledoit_wolf", inputs.data(5, 7)), tolerance=1e-6),
        Case("named", Call("score_binary", isolated + np.eye(P, k=2), cycles, "model")),
        Case("no edges", Call("score_binary", np.eye(P), cycles)),
        *(
            Case(name, Call("penalty_function", theta, name, 0.4, gamma), tolerance=1e-6)
            for name, gamma in shapes.items()
            if name not in ("lasso", "adapt")
        ),
        # R's derivatives of the other four take square matrices only.
        *(
            Case(name, Call("penalty_derivative", theta, name, 0.4, shapes[name]), tolerance=1e-6)
            for name in ("scad", "mcp", "atan", "exp", "lq", "adapt")
        ),
        *(
            Case(name, Call("penalty_derivative", truth, name, 0.4, 0.05), tolerance=1e-6)
            for name in ("lasso", "selo", "log", "sica")
        ),
    ]


def cases() -> list[Case]:
    return _searches() + _edge_tests() + _resampling() + _helpers()


def real_cases() -> list[Case]:
    found = []
    for name in ("ptsd", "sachs"):
        Y = datasets.table(name)
        for penalty in PENALTIES:
            for LLA in (False, True):
                call = Call("ggmncv", Y.corr(), len(Y), penalty, LLA=LLA)
                label = f"{name}, {penalty}" + ", LLA" * LLA
                found.append(Case(label, call, omit=("fitted_models",)))
    Y = datasets.table("ptsd")
    boot, split = _rows(50, len(Y), len(Y), replace=True), _rows(200, len(Y), 110, replace=False)
    return [
        *found,
        Case("ptsd", Call("boot_eip", Y, samples=50, **boot)),
        Case("ptsd", Call("nct", Y[:110], Y[110:], 200, **split)),
    ]
