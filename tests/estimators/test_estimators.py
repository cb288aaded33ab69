import inspect
import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn import covariance as reference
from sklearn.base import clone
from sklearn.datasets import load_breast_cancer, load_wine
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import pyglasso
from pyglasso import InputError, estimators, simulate
from pyglasso.estimators import (
    ClusteredGlasso,
    GraphicalLasso,
    GraphicalLassoCV,
    L0Glasso,
    LaplacianGraph,
    MissingDataGlasso,
    NonconvexGlasso,
    SelectPenalty,
)

pytestmark = pytest.mark.filterwarnings("ignore::pyglasso.GridEdgeWarning")

NAMES = list("abcdef")
ROWS = simulate.sample_data(simulate.ar1_precision(6, 0.6), 300, random_state=1) + 3
DATA, HELD_OUT = (pd.DataFrame(rows, columns=NAMES) for rows in (ROWS[:200], ROWS[200:]))
CHAIN = set(itertools.pairwise(NAMES))
MODELS = [
    (GraphicalLasso(), "alpha", pyglasso.graphical_lasso),
    (NonconvexGlasso(), "lam", pyglasso.nonconvex_glasso),
    (MissingDataGlasso(), "lam", lambda S, x: pyglasso.side_constrained_glasso(S, x, radius=None)),
    (L0Glasso(), "n_edges", pyglasso.l0_glasso),
    (LaplacianGraph(), "lam", pyglasso.laplacian_graph),
    (ClusteredGlasso(), "rho", pyglasso.clustered_glasso),
]
ALL = [
    *(model for model, *_ in MODELS),
    GraphicalLassoCV(n_refinements=2, cv=2),
    SelectPenalty(GraphicalLasso(), values=[0.5, 0.1]),
]


def name_of(value):
    return type(value).__name__


@pytest.mark.parametrize("estimator", ALL, ids=name_of)
def test_scikit_learn_s_own_checks(estimator):
    check_estimator(estimator, on_skip=None)


@pytest.mark.parametrize("estimator", ALL, ids=name_of)
def test_names_are_kept_and_the_score_is_the_held_out_likelihood(estimator):
    with pytest.raises(NotFittedError):
        estimator.edges()
    fitted = clone(estimator).fit(DATA)
    assert list(fitted.feature_names_in_) == list(fitted.to_networkx()) == NAMES
    rows = HELD_OUT - DATA.mean()
    if isinstance(estimator, LaplacianGraph):
        rows = rows.sub(rows.mean(axis=1), axis=0)
    normal = stats.multivariate_normal(cov=fitted.covariance_, allow_singular=True)
    assert fitted.score(HELD_OUT) == pytest.approx(normal.logpdf(rows).mean())
    with pytest.raises(ValueError, match="feature names"):
        fitted.score(HELD_OUT[NAMES[::-1]])


@pytest.mark.parametrize(("estimator", "parameter", "native"), MODELS, ids=name_of)
def test_a_search_over_a_pipeline_ends_at_the_native_fit(estimator, parameter, native):
    values = [1, 5] if parameter == "n_edges" else [2.0, 0.05]
    pipeline = make_pipeline(StandardScaler().set_output(transform="pandas"), estimator)
    key = f"{pipeline.steps[-1][0]}__{parameter}"
    search = GridSearchCV(pipeline, {key: values}, cv=2, error_score="raise").fit(DATA)
    assert search.best_params_ == {key: values[1]}
    best = search.best_estimator_[-1]
    np.testing.assert_allclose(best.precision_, native(DATA.corr(), values[1]).precision, atol=1e-4)
    assert best.fit_.names == NAMES


@pytest.mark.parametrize("estimator", [model for model, *_ in MODELS], ids=name_of)
def test_select_penalty_finds_the_chain_and_sets_the_value(estimator):
    search = SelectPenalty(estimator).fit(DATA)
    strongest = search.edges()[:5]
    assert set(zip(strongest.source, strongest.target, strict=True)) == CHAIN
    again = clone(search.best_estimator_).fit(DATA)
    assert search.score(HELD_OUT) == pytest.approx(again.score(HELD_OUT), abs=0.02)
    assert search.best_estimator_.score(HELD_OUT) == search.score(HELD_OUT)


def test_cross_validation_scores_as_a_grid_search_does():
    values, folds = [0.5, 0.1, 0.01], KFold(3)
    ours = SelectPenalty(GraphicalLasso(), "cv", values=values, cv=folds).fit(DATA)
    theirs = GridSearchCV(GraphicalLasso(), {"alpha": values}, cv=folds).fit(DATA)
    expected = theirs.cv_results_["mean_test_score"]
    np.testing.assert_allclose(-ours.selection_.scores / 2, expected, rtol=1e-4)


@pytest.mark.parametrize("criterion", ["bic", "aic", "cv", "stars"])
def test_selection_with_missing_values(criterion):
    holes = DATA.mask(np.random.default_rng(0).random(DATA.shape) < 0.1)
    model = MissingDataGlasso(standardize=True)
    search = SelectPenalty(model, criterion, values=[0.9, 0.3], threshold=0.3, random_state=0)
    assert search.fit(holes).best_params_ == {"lam": 0.3}
    row = HELD_OUT[:1].assign(a=np.nan)
    normal = stats.multivariate_normal(search.location_[1:], search.covariance_[1:, 1:])
    assert search.score(row) == pytest.approx(normal.logpdf(row.iloc[0, 1:]))


def test_standardize_frees_the_graph_from_the_units():
    units = np.logspace(-4, 4, 6)
    plain, scaled = (GraphicalLasso(0.1, standardize=True).fit(X) for X in (DATA, DATA * units))
    pd.testing.assert_frame_equal(plain.edges(), scaled.edges())
    np.testing.assert_allclose(scaled.covariance_.diagonal(), (DATA * units).var(ddof=0), rtol=1e-3)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("GraphicalLasso", {"alpha": 0.1}),
        ("GraphicalLasso", {"alpha": 0.1, "assume_centered": True, "mode": "lars"}),
        ("GraphicalLasso", {"alpha": 0.1, "covariance": "precomputed"}),
        ("GraphicalLassoCV", {}),
        ("GraphicalLassoCV", {"alphas": [0.01, 0.3, 0.1], "cv": 3, "n_jobs": 1}),
    ],
)
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_changing_the_import_is_enough(name, options):
    X = (DATA.cov() if "covariance" in options else DATA[:60]).to_numpy()
    tight = {"tol": 1e-11, "enet_tol": 1e-13, "max_iter": 500}
    ours, theirs = (getattr(m, name)(**options, **tight).fit(X) for m in (estimators, reference))
    assert set(vars(theirs)) - set(vars(ours)) <= {"store_precision"}
    mine, its = (inspect.signature(type(model)).parameters for model in (ours, theirs))
    assert [(p.name, p.default, p.kind) for p in its.values()] == [
        (p.name, p.default, p.kind) for p in list(mine.values())[: len(its)]
    ]
    for attribute in ("precision_", "covariance_", "location_"):
        np.testing.assert_allclose(getattr(ours, attribute), getattr(theirs, attribute), atol=1e-5)
    assert ours.costs_[-1][0] == pytest.approx(theirs.costs_[-1][0])
    assert ours.score(X) == pytest.approx(theirs.score(X), rel=1e-5)
    np.testing.assert_allclose(ours.mahalanobis(X), theirs.mahalanobis(X), rtol=1e-4)
    if name == "GraphicalLassoCV":
        assert ours.alpha_ == pytest.approx(theirs.alpha_)
        assert list(ours.cv_results_) == list(theirs.cv_results_)
        for key, column in theirs.cv_results_.items():
            np.testing.assert_allclose(ours.cv_results_[key], column, rtol=1e-4)


@pytest.mark.parametrize("load", [load_wine, load_breast_cancer])
def test_the_defaults_converge_on_unscaled_data(load):
    assert GraphicalLasso().fit(load().data).fit_.converged
    assert GraphicalLassoCV().fit(load().data).fit_.converged


def test_groups_reach_the_splitter():
    fitted = GraphicalLassoCV(cv=GroupKFold(2)).fit(DATA, groups=np.arange(200) % 4)
    assert "split1_test_score" in fitted.cv_results_


@pytest.mark.parametrize(
    ("estimator", "X", "message"),
    [
        (GraphicalLasso(-1), DATA, "alpha must be"),
        (GraphicalLasso(mode="qp"), DATA, "'cd', 'lars'"),
        (GraphicalLasso(covariance="precomputed"), DATA, "square"),
        (GraphicalLasso(), DATA.assign(c=0.1), "'c'"),
        (GraphicalLasso(standardize=True), DATA.assign(c=0.1), "'c' is constant"),
        (MissingDataGlasso(), DATA.assign(c=np.nan), "'c' has no observed value"),
        (SelectPenalty(reference.GraphicalLasso()), DATA, "one of the models"),
        (SelectPenalty(GraphicalLasso(), "best"), DATA, "'ebic'"),
    ],
)
def test_bad_input(estimator, X, message):
    with pytest.raises(InputError, match=message):
        estimator.fit(X)
