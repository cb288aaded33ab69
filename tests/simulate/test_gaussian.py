import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pyglasso import InputError, metrics, simulate

PRECISION = simulate.erdos_renyi_precision(6, 8, random_state=0)
LAPLACIAN = PRECISION - np.eye(6) / 4


def test_ar1_inverts_the_powers():
    distance = abs(np.subtract.outer(range(7), range(7)))
    assert_allclose(np.linalg.inv(simulate.ar1_precision(7, -0.6)), (-0.6) ** distance)
    assert simulate.ar1_precision(1, 0.6).tolist() == [[1.0]]


def test_star_blocks():
    covariance = np.linalg.inv(simulate.star_block_precision(5, 0.5, 3))
    assert_allclose(covariance[:3, :3], [[1, 0.5, 0.5], [0.5, 1, 0.25], [0.5, 0.25, 1]])
    assert_allclose(covariance[3:], [[0, 0, 0, 1, 0.5], [0, 0, 0, 0.5, 1]], atol=1e-15)


def test_erdos_renyi():
    weights = -PRECISION[np.triu_indices(6, 1)]
    assert np.count_nonzero((weights >= 0.6) & (weights <= 0.8)) == np.count_nonzero(weights) == 8
    assert_allclose(PRECISION.sum(axis=1), 0.25)


@pytest.mark.parametrize("seed", range(10))
def test_chain_and_random(seed):
    chain = simulate.chain_precision(20, 22, random_state=seed)
    random = simulate.random_precision(20, 22, random_state=seed)
    assert metrics.edge_count(chain) == metrics.edge_count(random) == 22
    assert_array_equal(chain[chain != 0], simulate.chain_precision(20)[chain != 0])
    assert np.linalg.eigvalsh(chain)[0] > 0
    assert np.linalg.eigvalsh(random)[0] == pytest.approx(1)


@pytest.mark.parametrize("precision", [PRECISION, LAPLACIAN])
def test_samplers_have_the_pseudo_inverse_as_covariance(precision):
    covariance = np.linalg.pinv(precision, rcond=1e-10)
    data = simulate.sample_data(precision, 100_000, random_state=0)
    assert metrics.relative_error(np.cov(data.T), covariance) < 0.02
    S = simulate.sample_covariance(precision, 1e10, random_state=0)
    assert metrics.relative_error(S, covariance) < 1e-4
    assert_array_equal(S, S.T)


def test_laplacian_samples_sum_to_zero():
    assert abs(simulate.sample_data(LAPLACIAN, 9, random_state=0).sum(axis=1)).max() < 1e-12


@pytest.mark.parametrize("n", [2, 9])
def test_wishart_moments(n):
    random = np.random.default_rng(0)
    draws = np.array(
        [simulate.sample_covariance(PRECISION, n, random_state=random) for _ in range(3000)]
    )
    covariance = np.linalg.inv(PRECISION)
    variance = (covariance**2 + np.outer(covariance.diagonal(), covariance.diagonal())) / n
    assert (abs(draws.mean(axis=0) - covariance) < 4 * np.sqrt(variance / 3000)).all()
    assert_allclose(draws.var(axis=0), variance, rtol=0.2)
    assert np.linalg.matrix_rank(draws[0]) == min(n, 6)


def test_holes_follow_each_columns_rate():
    data = np.ones((20_000, 3))
    holed = simulate.drop_at_random(data, [1, 0.7, 0.2], random_state=0)
    assert_allclose(np.isfinite(holed).mean(axis=0), [1, 0.7, 0.2], atol=0.01)
    assert (data == 1).all()


def test_kronecker_noise_has_the_row_covariance():
    noise = simulate.add_kronecker_noise(np.zeros((6, 50_000)), 0.3, PRECISION, random_state=0)
    rows = np.linalg.inv(PRECISION)
    assert metrics.relative_error(np.cov(noise), rows * 0.3 * 6 / rows.trace()) < 0.02


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate.sample_data([[1, 2], [2, 1]], 5), "eigenvalue -1"),
        (lambda: simulate.ar1_precision(5, 1), "< 1"),
        (lambda: simulate.chain_precision(5, 8), "from 0 to 7"),
        (lambda: simulate.drop_at_random(np.ones((4, 3)), [0.5, 0.5]), "each of the 3 columns"),
        (lambda: simulate.add_kronecker_noise(np.ones((4, 3)), 1, np.eye(3)), "4 x 4"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
