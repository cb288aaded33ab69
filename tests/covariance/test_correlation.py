import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pyglasso import InputError
from pyglasso.covariance import correlation
from pyglasso.covariance.ranks import mean_ranks

ORACLES = {"pearson": stats.pearsonr, "spearman": stats.spearmanr, "kendall": stats.kendalltau}
methods = pytest.mark.parametrize("method", ORACLES)


def tied_data(n):
    X = np.random.default_rng(n).standard_normal((n, 5)).cumsum(axis=1)
    X[:, 1] = X[:, 1].round()
    X[:, 2] = X[:, 2] > 0
    X[:, 4] = -X[:, 4].round(1)
    return X


def pair_by_pair(X, method):
    result = np.eye(X.shape[1])
    for i, j in itertools.combinations(range(X.shape[1]), 2):
        both = ~np.isnan(X[:, i] + X[:, j])
        result[i, j] = result[j, i] = ORACLES[method](X[both, i], X[both, j]).statistic
    return result


@methods
@pytest.mark.parametrize("n", [12, 150, 1100])
def test_matches_scipy_with_ties(method, n):
    X = tied_data(n)
    R = correlation(X, method)
    np.testing.assert_allclose(R, pair_by_pair(X, method), atol=1e-13)
    assert np.array_equal(R, R.T)
    assert np.all(R.diagonal() == 1)
    assert np.array_equal(X, tied_data(n))


@methods
def test_pairwise_uses_each_pairs_own_rows(method):
    X = tied_data(80) + 1e3
    X[np.random.default_rng(1).random(X.shape) < 0.25] = np.nan
    R = correlation(X, method, pairwise=True)
    np.testing.assert_allclose(R, pair_by_pair(X, method), atol=1e-12)
    assert np.array_equal(R, R.T)
    with pytest.raises(InputError, match="missing_data"):
        correlation(X, method)


@methods
@pytest.mark.parametrize("b", [[np.nan, np.nan, np.nan, 1, 2], [0.1, 0.1, 0.1, 1, 2]])
def test_a_pair_without_a_correlation_is_named(method, b):
    X = pd.DataFrame({"a": [1, 2, 4, np.nan, np.nan], "b": b})
    with pytest.raises(InputError, match="'a' and 'b' have no correlation"):
        correlation(X, method, pairwise=True)


@methods
def test_a_constant_column_is_named(method):
    with pytest.raises(InputError, match="'flat' is constant"):
        correlation(pd.DataFrame({"a": [1, 2, 4], "flat": 0.1}), method)


@methods
def test_labels_types_and_scales(method):
    X = tied_data(30)
    expected = correlation(X, method)
    labelled = correlation(pd.DataFrame(X, columns=list("abcde")).convert_dtypes(), method)
    assert list(labelled.index) == list(labelled.columns) == list("abcde")
    np.testing.assert_allclose(labelled, expected, atol=1e-14)
    scaled = np.asfortranarray(X * [1e-200, 1e200, 1, 1e-8, 1e8])
    np.testing.assert_allclose(correlation(scaled, method), expected, atol=1e-13)
    assert correlation(X[:, :1], method).tolist() == [[1.0]]


def test_an_unknown_method_lists_the_known_ones():
    with pytest.raises(InputError, match="'pearson', 'spearman', 'kendall'"):
        correlation(np.eye(3)[:2], "polychoric")


def test_mean_ranks():
    X = tied_data(40)
    assert np.array_equal(mean_ranks(X), stats.rankdata(X, axis=0))
