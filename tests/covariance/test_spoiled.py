"""Covariances for holes, noise and few rows, and the repair of an indefinite one."""

import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pyglasso import ConvergenceWarning, InputError, simulate
from pyglasso.covariance import kronecker_sum, missing_data, project_psd, shrink
from pyglasso.covariance.shrinkage import _square_trace
from pyglasso.penalties.ball import project_l1

TRUTH = simulate.ar1_precision(6, 0.6)
DATA = simulate.sample_data(TRUTH, 20, random_state=0) + np.arange(6)
HOLED = simulate.drop_at_random(DATA, 0.55, random_state=1)
TABLE = pd.DataFrame(HOLED, columns=list("abcdef"))


def test_each_pair_uses_its_own_rows():
    centred = HOLED - np.nanmean(HOLED, axis=0)
    expected = [[np.nanmean(a * b) for a in centred.T] for b in centred.T]
    before = HOLED.copy()
    assert_allclose(missing_data(HOLED), expected)
    assert_array_equal(HOLED, before)
    assert_allclose(missing_data(DATA), np.cov(DATA.T, bias=True))
    assert_allclose(missing_data(DATA, standardize=True), np.corrcoef(DATA.T))
    assert_allclose(missing_data(HOLED + 1e8), expected, atol=1e-6)


def test_each_correlation_is_scaled_in_its_own_rows():
    found = missing_data(HOLED, standardize=True)
    centred = HOLED - np.nanmean(HOLED, axis=0)
    for i, j in np.ndindex(found.shape):
        x, y = centred[~np.isnan(centred[:, i] + centred[:, j])][:, [i, j]].T
        assert found[i, j] == pytest.approx(x @ y / np.sqrt((x @ x) * (y @ y)))
    # The only shared row has the first column at its mean.
    sparse = [[-1, np.nan], [0, 1], [1, np.nan], [np.nan, 2]]
    assert_array_equal(missing_data(sparse, standardize=True), np.eye(2))


def test_known_rates_give_the_papers_equation():
    rates = pd.Series(np.linspace(0.4, 0.9, 6), index=list("abcdef"))
    filled = np.nan_to_num(HOLED)
    divisors = np.outer(rates, rates) + np.diag(rates - rates**2)
    estimate = missing_data(TABLE.astype("Float64"), center=False, rates=rates[::-1])
    assert_allclose(estimate, filled.T @ filled / 20 / divisors)
    assert list(estimate.index) == list(estimate.columns) == list("abcdef")


def test_both_corrections_are_consistent():
    data = simulate.sample_data(TRUTH, 60_000, random_state=0) + 5
    holed = simulate.drop_at_random(data, np.linspace(0.4, 1, 6), random_state=1)
    noisy = simulate.add_kronecker_noise(data, 0.5, random_state=1)
    assert_allclose(missing_data(holed), np.linalg.inv(TRUTH), atol=0.04)
    assert_allclose(kronecker_sum(noisy, 0.5), np.linalg.inv(TRUTH), atol=0.04)
    assert_allclose(kronecker_sum(DATA, 0.5, center=False), DATA.T @ DATA / 20 - np.eye(6) / 2)


def test_what_is_never_observed_is_named():
    with pytest.raises(InputError, match="Column 'c' is never observed"):
        missing_data(TABLE.assign(c=np.nan))
    apart = TABLE.assign(b=TABLE.b.where(TABLE.e.isna()))
    with pytest.raises(InputError, match=r"'b' and 'e' are never observed together.*rates"):
        missing_data(apart)
    assert missing_data(apart, rates=apart.notna().mean()).loc["b", "e"] == 0


def test_a_constant_column():
    constant = TABLE.assign(d=0.1)
    assert not missing_data(constant)["d"].any()
    with pytest.raises(InputError, match="'d' is constant"):
        missing_data(constant, standardize=True)


@pytest.mark.parametrize("radius", [0.5, 100])
def test_weighted_l1_projection_is_optimal(radius):
    random = np.random.default_rng(0)
    point, steps = random.normal(size=(2, 9)), random.uniform(0.1, 3, (2, 9))
    x, level = project_l1(point, radius, steps)
    assert abs(x).sum() == pytest.approx(min(radius, abs(point).sum()))
    pull = (point - x) / steps
    assert_allclose(pull[x != 0], level * np.sign(x[x != 0]), atol=1e-12)
    assert (abs(pull) <= level + 1e-12).all()


@pytest.mark.parametrize("scale", [1, 1e-8, 1e8])
def test_projection_agrees_with_cvxpy(scale):
    cp = pytest.importorskip("cvxpy")
    S = missing_data(HOLED)
    G = cp.Variable((6, 6), PSD=True)
    least = cp.Problem(cp.Minimize(cp.max(cp.abs(G - S)))).solve(solver="CLARABEL")
    nearest = project_psd(S * scale, tol=1e-5) / scale
    assert least > 0.01
    assert abs(nearest - S).max() == pytest.approx(least, rel=1e-4)
    assert np.linalg.eigvalsh(nearest)[0] > -1e-12
    assert_array_equal(nearest, nearest.T)


def test_projection_leaves_a_singular_matrix_alone():
    S = pd.DataFrame(DATA[:3]).cov()
    pd.testing.assert_frame_equal(project_psd(S), S, check_exact=True)
    assert_allclose(project_psd([[-2.0]]), [[0]], atol=1e-15)
    assert_array_equal(project_psd(np.zeros((2, 2))), np.zeros((2, 2)))


def test_an_unfinished_projection_warns_and_is_semidefinite():
    with pytest.warns(ConvergenceWarning, match="after 2 iterations"):
        nearest = project_psd(missing_data(HOLED), max_iter=2)
    assert np.linalg.eigvalsh(nearest)[0] > -1e-12


def test_the_square_trace_is_the_u_statistic():
    rows = DATA[:6]
    terms = [((a - b) @ (c - d)) ** 2 / 4 for a, b, c, d in itertools.permutations(rows, 4)]
    S, lengths = np.cov(rows.T), ((rows - rows.mean(axis=0)) ** 2).sum(axis=1)
    estimate = _square_trace(6, np.sum(S * S), S.trace() ** 2, np.sum(lengths**2))
    assert estimate == pytest.approx(np.mean(terms))


@pytest.mark.parametrize("target", ["diagonal", "spherical", "identity"])
def test_shrinkage_is_definite_and_nearer_the_truth(target):
    truth = simulate.ar1_precision(40, 0.6)
    data = simulate.sample_data(truth, 15, random_state=0)
    S, shrunk, covariance = np.cov(data.T), shrink(data, target), np.linalg.inv(truth)
    assert np.linalg.eigvalsh(shrunk)[0] > 0.1
    assert np.linalg.norm(shrunk - covariance) < 0.6 * np.linalg.norm(S - covariance)
    assert shrink(data, target, max_intensity=0.25)[0, 1] == pytest.approx(0.75 * S[0, 1])


@pytest.mark.r
@pytest.mark.parametrize(
    ("target", "name"), [("diagonal", "unequal"), ("spherical", "equal"), ("identity", "identity")]
)
def test_shrinkage_agrees_with_r(target, name):
    import r_bridge

    if not r_bridge.available("ShrinkCovMat")["ShrinkCovMat"]:
        pytest.skip("needs the R package ShrinkCovMat")
    code = 'getExportedValue("ShrinkCovMat", name)(t(X))$Sigmahat'
    expected = r_bridge.evaluate(code, name=f"shrinkcovmat.{name}", X=DATA)
    assert_allclose(shrink(DATA, target), expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: missing_data([[1, np.inf], [2, 3]]), "inf in row 0"),
        (lambda: missing_data(HOLED, rates=0), "rates must be"),
        (lambda: missing_data(HOLED, rates=[0.5, 0.5]), "each of the 6 columns"),
        (lambda: kronecker_sum(HOLED, 0.1), "missing_data"),
        (lambda: kronecker_sum(DATA, -1), "noise_level"),
        (lambda: project_psd(DATA), "square"),
        (lambda: shrink(DATA[:3]), "at least 4"),
        (lambda: shrink(DATA, "ledoit"), "'spherical'"),
        (lambda: shrink(DATA * [1, 1, 0, 1, 1, 1]), "Column 2 is constant"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
