"""Each kind of native model through the one selection layer."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

import pyglasso
from pyglasso import simulate
from pyglasso.selection import select

pytestmark = pytest.mark.filterwarnings("ignore::pyglasso.selection.GridEdgeWarning")

P, N = 8, 600
PATH = 2 * np.eye(P) - np.eye(P, k=1) - np.eye(P, k=-1)
PATH[0, 0] = PATH[-1, -1] = 1
CHAIN = {(j, j + 1) for j in range(P - 1)}
X = simulate.sample_data(PATH + 0.5 * np.eye(P), N, random_state=0)
LAMS = np.geomspace(0.7, 0.01, 8)


def pairs(fit):
    return set(zip(fit.edges().source, fit.edges().target, strict=True))


@pytest.mark.parametrize("criterion", ["ebic", "cv", "stars"])
@pytest.mark.parametrize("name", ["graphical_lasso", "nonconvex_glasso"])
def test_penalised_likelihoods_keep_the_true_edges(name, criterion):
    chosen = select(getattr(pyglasso, name), X, LAMS, criterion, random_state=0)
    assert pairs(chosen.fit) >= CHAIN
    assert chosen.fit.n_edges < P * (P - 1) / 2 or criterion == "cv"


def test_labels_reach_the_model():
    model = partial(pyglasso.graphical_lasso, zeros=[("a", "b")])
    chosen = select(model, pd.DataFrame(X, columns=list("abcdefgh")), LAMS, "cv", random_state=0)
    assert ("a", "b") not in pairs(chosen.fit)
    assert ("b", "c") in pairs(chosen.fit)


@pytest.mark.parametrize("criterion", ["bic", "cv"])
def test_a_laplacian_is_scored_by_its_pseudo_determinant(criterion):
    data = simulate.sample_data(PATH, N, random_state=0)
    chosen = select(
        pyglasso.laplacian_graph, data, LAMS, criterion, covariance="covariance", random_state=0
    )
    assert pairs(chosen.fit) >= CHAIN
    assert np.isfinite(chosen.scores).all()
    if criterion == "bic":
        L = chosen.fit.precision
        loss = np.sum(L * np.cov(data.T, bias=True)) - np.log(np.linalg.eigvalsh(L)[1:]).sum()
        assert chosen.scores.min() == pytest.approx(N * loss + np.log(N) * chosen.fit.n_edges)


def test_a_clustered_fit_is_charged_for_its_classes():
    model = partial(pyglasso.clustered_glasso, lam=0.01)
    chosen = select(model, X, [0.3, 0.1], "aic")
    classes = chosen.fit.edges()["class"].nunique()
    assert classes < chosen.fit.n_edges
    K = chosen.fit.precision
    loss = np.sum(K * np.corrcoef(X.T)) - np.linalg.slogdet(K)[1]
    assert chosen.scores.min() == pytest.approx(N * loss + 2 * classes)


def test_sparse_precisions_give_the_dense_stability():
    options = {"subsamples": 4, "random_state": 0}
    model = partial(pyglasso.graphical_lasso_from_data, n_jobs=1)
    sparse = select(model, X, LAMS[:4], "stars", covariance=lambda rows: rows, **options)
    dense = select(pyglasso.graphical_lasso, X, LAMS[:4], "stars", **options)
    assert np.array_equal(sparse.scores, dense.scores)
    assert pairs(sparse.fit) == pairs(dense.fit)


@pytest.mark.parametrize("criterion", ["ebic", "cv"])
def test_the_l0_model_chooses_a_number_of_edges(criterion):
    chosen = select(pyglasso.l0_glasso, X, [3, 7, 25], criterion, descending=False, random_state=0)
    assert chosen.value == 7
    assert pairs(chosen.fit) == CHAIN
