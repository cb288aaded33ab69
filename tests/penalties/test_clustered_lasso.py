import numpy as np
import pytest

from pyglasso.penalties.clustered import ClusteredLasso

PENALTIES = [ClusteredLasso(*weights) for weights in [(0.4, 0.02), (0, 0.05), (0.4, 0), (0.1, 1)]]
every_penalty = pytest.mark.parametrize("penalty", PENALTIES)
POINT = np.random.default_rng(0).standard_normal(20)
UNEVEN = np.random.default_rng(1).lognormal(size=20)
every_step = pytest.mark.parametrize("step", [0.7, UNEVEN], ids=["one step", "a step each"])


@every_penalty
def test_value_is_the_sum_over_pairs(penalty):
    pairs = abs(np.subtract.outer(POINT, POINT)).sum() / 2
    assert penalty.value(POINT) == pytest.approx(
        penalty.rho * abs(POINT).sum() + penalty.lam * pairs
    )


@every_penalty
@every_step
def test_prox_agrees_with_cvxpy(penalty, step):
    cp = pytest.importorskip("cvxpy")
    x, (first, second) = cp.Variable(20), np.triu_indices(20, 1)
    value = penalty.rho * cp.norm1(x) + penalty.lam * cp.norm1(x[first] - x[second])
    distance = cp.sum(cp.multiply(0.5 / step, cp.square(x - POINT)))
    cp.Problem(cp.Minimize(value + distance)).solve(
        "CLARABEL", tol_gap_abs=1e-12, tol_gap_rel=1e-12
    )
    result = penalty.prox(POINT, step)
    np.testing.assert_allclose(result, x.value, atol=1e-7)
    ties = abs(np.subtract.outer(x.value, x.value)) < 1e-7
    assert np.array_equal(np.equal.outer(result, result), ties)


def test_level_sets_agree_with_sorting():
    rng = np.random.default_rng(2)
    for _ in range(300):
        point = rng.standard_normal(rng.integers(0, 60)).round(rng.integers(1, 5))
        penalty = ClusteredLasso(rng.choice([0, 0.1, 1]), rng.choice([1e-300, 1e-9, 1e-3, 0.02, 9]))
        weighted = penalty.prox(point, np.full(len(point), 0.7))
        np.testing.assert_allclose(weighted, penalty.prox(point, 0.7), atol=1e-12)


@every_penalty
@every_step
def test_jacobian_is_the_derivative(penalty, step):
    direction = np.random.default_rng(3).standard_normal(20)
    result = penalty.prox(POINT, step)
    slope = (penalty.prox(POINT + 1e-7 * direction, step) - result) / 1e-7
    np.testing.assert_allclose(penalty.jacobian(result, step)(direction), slope, atol=1e-6)


def test_half_a_million_entries_need_no_pairs():
    point = np.random.default_rng(4).standard_normal(500_000)
    penalty, steps = ClusteredLasso(1.0, 1e-6), np.linspace(0.5, 2, len(point))
    result = penalty.prox(point, steps)
    # A subgradient of a homogeneous function gives its value.
    assert ((point - result) / steps) @ result == pytest.approx(penalty.value(result), rel=1e-10)
    np.testing.assert_allclose(penalty.jacobian(result, steps)(result), result, rtol=1e-12)
