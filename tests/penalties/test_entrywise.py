"""The ten penalties against their formulas, finite differences and brute force."""

import numpy as np
import pytest

from pyglasso.errors import InputError
from pyglasso.penalties import PENALTIES, get_penalty

E = 1e-4
LAM = 0.3
WEIGHTS = {
    "lasso": lambda t: np.ones_like(t),
    "scad": lambda t: np.where(t <= LAM, 1, np.maximum(3.7 - t / LAM, 0) / 2.7),
    "mcp": lambda t: np.maximum(1 - t / (2 * LAM), 0),
    "atan": lambda t: 0.01 * (0.01 + 2 / np.pi) / (0.01**2 + t**2),
    "exp": lambda t: np.exp(-t / 0.01) / 0.01,
    "selo": lambda t: 0.01 / (np.log(2) * (t + 0.01) * (2 * t + 0.01)),
    "log": lambda t: 1 / (np.log(101) * (t + E + 0.01)),
    "sica": lambda t: 0.01 * 1.01 / (t + E + 0.01) ** 2,
    "lq": lambda t: 0.01 * (t + E) ** -0.99,
    "adapt": lambda t: (t + E) ** -0.5,
}
every_penalty = pytest.mark.parametrize("name", PENALTIES)


@every_penalty
def test_derivative_is_the_published_weight(name):
    theta = np.array([0.0, 1e-3, -0.02, 0.25, -0.5, 1.0, 3.0])
    weights = get_penalty(name).derivative(theta, LAM)
    np.testing.assert_allclose(weights, LAM * WEIGHTS[name](np.abs(theta)), rtol=1e-12)


@every_penalty
def test_value_derivative_and_curvature_agree(name):
    penalty, t, h = get_penalty(name), np.array([0.003, 0.02, 0.25, 0.5, 1.0, 3.0]), 1e-7
    assert penalty.value(0.0, LAM) == 0
    for f, slope in [(penalty.value, penalty.derivative), (penalty.derivative, penalty.curvature)]:
        difference = (f(t + h, LAM) - f(t - h, LAM)) / (2 * h)
        np.testing.assert_allclose(difference, slope(t, LAM), rtol=1e-6, atol=1e-7)


@every_penalty
@pytest.mark.parametrize("step", [1e-3, 0.5, 2.0, 2.7, 9.0])
@pytest.mark.parametrize("wide", [False, True])
def test_prox_is_the_global_minimum(name, step, wide):
    penalty = get_penalty(name, (3.0 if name in ("scad", "mcp") else 0.6) if wide else None)
    z = np.concatenate([np.linspace(-4, 4, 81), np.geomspace(1e-3, 0.2, 30)])
    x = penalty.prox(z, LAM, step)
    grid = np.linspace(0, 1, 1001)[:, None] * z
    cost = 0.5 * (grid - z) ** 2 + step * penalty.value(grid, LAM)
    assert np.all(0.5 * (x - z) ** 2 + step * penalty.value(x, LAM) <= cost.min(axis=0) + 1e-12)
    residual = np.abs(x) + step * penalty.derivative(x, LAM) - np.abs(z)
    np.testing.assert_allclose(residual[x != 0], 0, atol=1e-10)


@every_penalty
def test_weak_convexity_is_the_steepest_fall_of_the_slope(name):
    penalty, t = get_penalty(name), np.geomspace(1e-8, 3, 20001)
    fall = -np.diff(penalty.derivative(t, LAM)) / np.diff(t)
    assert fall.max() == pytest.approx(penalty.weak_convexity(LAM), rel=1e-3)


@every_penalty
def test_a_matrix_of_strengths_broadcasts_and_zero_means_no_penalty(name):
    penalty, z = get_penalty(name), np.array([[0.2, -0.5], [-0.5, 0.0]])
    lam = LAM * (1 - np.eye(2))
    np.testing.assert_array_equal(np.diag(penalty.prox(z, lam)), np.diag(z))
    np.testing.assert_array_equal(np.diag(penalty.derivative(z, lam)), 0)
    np.testing.assert_array_equal(np.diag(penalty.value(z, lam)), 0)
    assert penalty.prox(z, lam)[0, 1] == pytest.approx(penalty.prox(-0.5, LAM))


@pytest.mark.parametrize(
    ("name", "gamma", "message"),
    [
        ("ridge", None, "selo"),
        ("scad", 2, "above 2"),
        ("mcp", 1, "above 1"),
        ("atan", 0, "above 0"),
        ("lq", 1.5, "at most 1"),
        ("exp", np.nan, "gamma"),
    ],
)
def test_bad_names_and_shapes_are_refused(name, gamma, message):
    with pytest.raises(InputError, match=message):
        get_penalty(name, gamma)
