import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from pyglasso import Fit, InputError, metrics, simulate

TRUTH = simulate.ar1_precision(5, 0.5)


def estimate():
    """The chain without its first edge, with one strong and one weak false edge."""
    matrix = TRUTH.copy()
    for i, j, value in [(0, 1, 0.0), (0, 4, 0.3), (1, 3, -0.01)]:
        matrix[i, j] = matrix[j, i] = value
    return matrix


def as_fit(matrix, names=None):
    return Fit(precision=matrix, objective=0, converged=True, n_iter=0, kkt=0, names=names)


@pytest.mark.parametrize(
    "form", [np.asarray, np.ndarray.tolist, pd.DataFrame, sparse.csr_array, as_fit, np.tril]
)
def test_counts_by_hand(form):
    counts = metrics.edge_counts(form(estimate()), form(TRUTH))
    assert counts == (3, 2, 1, 4)
    assert (counts.precision, counts.recall) == (3 / 5, 3 / 4)
    assert metrics.edge_count(form(estimate())) == 5
    assert metrics.f1_score(form(estimate()), TRUTH) == 6 / 9
    assert metrics.fpr_plus_fnr(form(estimate()), TRUTH) == 2 / 6 + 1 / 4


def test_the_threshold_applies_to_the_estimate_alone():
    assert metrics.edge_counts(estimate(), TRUTH * 1e-3, threshold=0.05) == (3, 1, 1, 5)
    assert metrics.edge_count(estimate(), threshold=0.05) == 4


def test_empty_graphs():
    assert metrics.f1_score(np.eye(5), np.eye(5)) == 1
    assert metrics.f1_score(np.eye(5), TRUTH) == 0
    assert metrics.fpr_plus_fnr(np.eye(5), TRUTH) == 1


def test_labels_are_matched():
    truth = pd.DataFrame(TRUTH, index=list("abcde"), columns=list("abcde"))
    order = list("caebd")
    shuffled = as_fit(truth.loc[order, order].to_numpy(), order)
    assert metrics.f1_score(shuffled, truth) == 1
    assert metrics.relative_error(shuffled, truth) == 0
    assert metrics.auc(shuffled, truth) == 1


@pytest.mark.parametrize(
    ("norm", "expected"), [("frobenius", 5 / np.sqrt(8)), ("spectral", 2), ("nuclear", 7 / 4)]
)
def test_relative_error(norm, expected):
    error = metrics.relative_error(np.diag([5, -2]), np.diag([2, 2]), norm)
    assert error == pytest.approx(expected)


def test_area_is_the_chance_that_a_true_edge_outranks_an_absent_one():
    truth = simulate.random_precision(12, 20, random_state=0)
    scores = np.triu(np.round(truth + np.random.default_rng(0).normal(size=truth.shape) / 2), 1)
    upper = np.triu_indices(12, 1)
    sizes, present = abs(scores[upper]), truth[upper] != 0
    wins = np.sign(sizes[present][:, None] - sizes[~present]) / 2 + 0.5
    assert metrics.auc(scores, truth) == pytest.approx(wins.mean())
    assert metrics.auc(scores.tolist(), truth) == pytest.approx(wins.mean())


@pytest.mark.parametrize("form", [list, np.array, lambda path: map(as_fit, path)])
def test_curve_of_a_path(form):
    curve = metrics.roc_curve(form([estimate(), np.eye(5)]), TRUTH)
    np.testing.assert_allclose(curve, [[0, 1 / 3, 1], [0, 3 / 4, 1]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: metrics.f1_score(np.eye(4), TRUTH), "4 variables, but truth has 5"),
        (lambda: metrics.f1_score(np.ones((2, 5)), TRUTH), "square"),
        (lambda: metrics.f1_score(TRUTH * np.nan, TRUTH), r"estimate\[0, 0\] is nan"),
        (lambda: metrics.relative_error(TRUTH, TRUTH, "l1"), "'nuclear'"),
        (lambda: metrics.relative_error(TRUTH, 0 * TRUTH), "zero everywhere"),
        (lambda: metrics.auc(TRUTH, np.eye(5)), "at least one edge"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
