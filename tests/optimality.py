"""The graphical lasso's optimality conditions in plain numpy, apart from the package's own."""

import numpy as np


def penalty_matrix(lam, p, penalize_diagonal=False):
    matrix = np.broadcast_to(np.asarray(lam, dtype=float), (p, p)).copy()
    if not penalize_diagonal:
        np.fill_diagonal(matrix, 0)
    return matrix


def objective(S, theta, lam, penalize_diagonal=False):
    used = theta != 0
    charge = penalty_matrix(lam, len(S), penalize_diagonal)[used] @ abs(theta[used])
    return -np.linalg.slogdet(theta)[1] + np.sum(S * theta) + charge


def residual(S, theta, lam, penalize_diagonal=False):
    penalty = penalty_matrix(lam, len(S), penalize_diagonal)
    root = np.sqrt(np.outer(theta.diagonal(), theta.diagonal()))
    W = np.linalg.inv(theta / root) / root
    violation = np.maximum(abs(W - S) - penalty, 0)
    used = theta != 0
    violation[used] = abs((W - S)[used] - penalty[used] * np.sign(theta[used]))
    return (violation / np.sqrt(np.outer(W.diagonal(), W.diagonal()))).max()


def assert_optimal(S, theta, lam, penalize_diagonal=False, tol=1e-4):
    assert np.array_equal(theta, theta.T)
    np.linalg.cholesky(theta)
    assert residual(np.asarray(S), theta, lam, penalize_diagonal) <= tol


def observations(n, p, seed=0):
    """Draws with a chain and a common factor in them."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p))
    X[:, 1:] += 0.7 * X[:, :-1]
    return X + 0.5 * rng.standard_normal((n, 1))


def correlation(n, p, seed=0):
    S = np.corrcoef(observations(n, p, seed), rowvar=False)
    return (S + S.T) / 2
