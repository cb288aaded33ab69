"""The clustered model written out plainly, sharing no code with the package."""

import numpy as np
import pytest
from scipy.optimize import isotonic_regression


def covariance(p, n, seed=0):
    rng = np.random.default_rng(seed)
    data = rng.standard_normal((n, p)) @ (np.eye(p) + rng.standard_normal((p, p)) / np.sqrt(p))
    return np.cov(data, rowvar=False, bias=True)


def upper(matrix):
    return matrix[np.triu_indices(len(matrix), 1)]


def objective(S, precision, rho, lam):
    x = upper(precision)
    pairs = np.abs(np.subtract.outer(x, x)).sum() / 2
    fit = (S * precision).sum() - np.linalg.slogdet(precision)[1]
    return fit + rho * np.abs(x).sum() + lam * pairs


def residual(S, precision, rho, lam):
    """Return the paper's residual (17) of an unconstrained answer, in the data's own units."""
    dual = S - np.linalg.inv(precision)
    target = precision - dual
    x = 2 * upper(target)
    order = np.argsort(-x)
    slopes = lam * (len(x) - 1 - 2 * np.arange(len(x)))
    x[order] = isotonic_regression(x[order] - slopes, increasing=False).x
    prox = np.zeros_like(S)
    prox[np.triu_indices(len(S), 1)] = np.sign(x) * np.maximum(np.abs(x) - rho, 0) / 2
    prox += prox.T + np.diag(target.diagonal())
    norm = np.linalg.norm
    return norm(precision - prox) / (1 + norm(precision) + norm(dual))


def by_cvxpy(S, rho, lam, constraints=lambda X: []):
    """Return the minimiser and the minimum, with every pair of entries written out."""
    cp = pytest.importorskip("cvxpy")
    X = cp.Variable(S.shape, symmetric=True)
    x = X[np.triu_indices(len(S), 1)]
    first, second = np.triu_indices(x.shape[0], 1)
    penalty = rho * cp.norm1(x) + lam * cp.norm1(x[first] - x[second])
    problem = cp.Problem(cp.Minimize(cp.trace(S @ X) - cp.log_det(X) + penalty), constraints(X))
    problem.solve(solver="SCS", eps=1e-9)
    assert problem.status == "optimal"
    return X.value, problem.value
