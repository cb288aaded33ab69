import numpy as np
import pandas as pd
import pytest

from compare.parity import inputs
from pyglasso import ConvergenceWarning, InputError, UnboundedError, laplacian_graph
from pyglasso import learn_laplacian_pgd_connected as learn
from pyglasso.rapi.sparsegraph import A, L, Lstar, fscore, relative_error

S = inputs.covariance()
MCP = {"alpha": 0.1, "sparsity_type": "mcp"}


def test_fields_and_graph():
    fit = learn(pd.DataFrame(S, columns=list("abcdefgh")), **MCP)
    assert fit.keys() == [
        *("laplacian", "adjacency", "maxiter", "convergence"),
        *("elapsed_time", "optimization_error", "learning_rates"),
    ]
    assert fit.convergence is fit.converged is True
    assert len(fit.optimization_error) == len(fit.learning_rates) == fit.maxiter
    assert len(fit.elapsed_time) == fit.maxiter + 1
    assert fit.optimization_error[-1] < 1e-5 <= fit.optimization_error[1:-1].min()
    np.testing.assert_allclose(fit.laplacian, np.diag(fit.adjacency.sum(axis=1)) - fit.adjacency)
    assert fit.edges().weight[0] == fit.adjacency.max()
    assert set(fit.to_networkx()) == set("abcdefgh")


@pytest.mark.r("sparseGraph")
@pytest.mark.parametrize("sparsity_type", ["mcp", "scad", "re-l1"])
def test_every_step_is_the_one_that_r_takes(sparsity_type):
    import r_bridge

    options = {"alpha": 0.05, "sparsity_type": sparsity_type, "verbose": False}
    ours, theirs = learn(S, **options), r_bridge.call(learn.__name__, S, **options)
    np.testing.assert_allclose(ours.learning_rates, theirs.learning_rates)
    np.testing.assert_allclose(ours.optimization_error, theirs.optimization_error, rtol=1e-6)


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_the_default_type_is_the_unpenalised_fit(alpha):
    fit = learn(S, alpha=alpha, reltol=1e-8)
    np.testing.assert_allclose(fit.laplacian, laplacian_graph(S).precision, atol=1e-5)


def test_a_fractional_power_works():
    fit = learn(S, alpha=0.02, sparsity_type="re-l1", q=0.5, reltol=1e-8)
    W, present = np.linalg.pinv(fit.laplacian), fit.adjacency[np.triu_indices(8, 1)]
    gradient = Lstar(S - W) + 2 * 0.02 / np.sqrt(present + 1e-4)
    assert np.abs(gradient[present > 0]).max() < 1e-5


def test_a_stall_far_from_a_minimum_is_finished_by_newton():
    X = inputs.data(200, 8)
    X[:, 1] = X[:, 0] + 1e-3 * X[:, 1]
    stiff = np.cov(X.T)
    fit = learn(stiff, **MCP, gamma=1.5)
    assert fit.convergence
    np.testing.assert_allclose(fit.laplacian, laplacian_graph(stiff, 0.1).precision, rtol=1e-3)


def test_raw_temperatures_reach_the_minimum(real):
    temperature = real.matrix("temperature")
    fit = learn(temperature, **MCP, gamma=1.5)
    assert fit.convergence
    np.testing.assert_allclose(
        fit.laplacian, laplacian_graph(temperature, 0.1).precision, atol=1e-3
    )


def test_animals_has_the_edges_that_r_finds(real):
    fits = [
        learn(real.matrix("animals"), alpha=10**power, sparsity_type="mcp", gamma=1.5)
        for power in (-0.5, -1, -1.5, -2, -2.5)
    ]
    assert [fit.n_edges for fit in fits] == [57, 65, 83, 100, 105]


def test_running_out_of_steps_warns():
    with pytest.warns(ConvergenceWarning, match="3 steps"):
        fit = learn(S, **MCP, maxiter=3.0)
    assert (fit.maxiter, fit.convergence) == (3, False)


def test_a_fixed_step_that_disconnects_the_graph_warns():
    with pytest.warns(ConvergenceWarning, match="backtrack=True"):
        fit = learn(100 * S, **MCP, backtrack=False)
    assert not fit.convergence
    assert np.linalg.eigvalsh(fit.laplacian)[1] > 0


def test_identical_variables_are_named_from_one():
    with pytest.raises(UnboundedError, match="2 and 4 are identical"):
        learn(S[np.ix_([0, 1, 2, 1], [0, 1, 2, 1])], **MCP)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"w0": np.ones(5)}, "28 weights"),
        ({"w0": -np.ones(28)}, r"w0\[1\] is -1"),
        ({"w0": np.eye(28)[0]}, "connected"),
        ({"w0": np.full(28, np.nan)}, "not finite"),
        ({"alpha": -1}, "alpha"),
        ({"sparsity_type": "l1"}, "'none', 'mcp', 'scad', 're-l1'"),
        ({"sparsity_type": "scad", "gamma": 1}, "above 1"),
        ({"sparsity_type": "re-l1", "eps": 0}, "eps"),
        ({"S": [[1.0]]}, "two variables"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        learn(**{"S": S} | arguments)


def test_operators():
    w, M = np.arange(1.0, 7), inputs.data(4, 4)
    assert A(w)[0].tolist() == [0, 1, 2, 3]
    assert np.array_equal(L(w), np.diag(A(w).sum(axis=1)) - A(w))
    assert np.array_equal(L(w[:, None]), L(w))
    assert np.sum(L(w) * M) == pytest.approx(w @ Lstar(M))
    for bad in (np.ones(4), np.ones((2, 3))):
        with pytest.raises(InputError, match="one for each pair"):
            L(bad)
    with pytest.raises(InputError, match="square"):
        Lstar(np.ones((2, 3)))


def test_scores():
    assert fscore(L([1, 1, 1e-5]), A([1, 1e-5, 1])) == 0.5
    assert np.isnan(fscore(np.eye(3), np.eye(3)))
    assert relative_error(3 * np.eye(2), 2 * np.eye(2)) == pytest.approx(0.5)
