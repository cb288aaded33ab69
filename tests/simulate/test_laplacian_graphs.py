import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from pyglasso import InputError
from pyglasso.simulate.laplacian import (
    erdos_renyi_laplacian,
    grid_laplacian,
    modular_laplacian,
    prior_connectivity,
)


@pytest.mark.parametrize("generate", [erdos_renyi_laplacian, grid_laplacian, modular_laplacian])
@pytest.mark.parametrize("p", [50, 100])
def test_generators_give_connected_laplacians(generate, p):
    L = generate(p, random_state=0)
    weights = -L[np.triu(L != 0, 1)]
    assert np.array_equal(L, L.T)
    assert np.abs(L.sum(axis=1)).max() < 1e-12
    assert 0.1 <= weights.min() < weights.max() <= 3
    assert np.linalg.eigvalsh(L)[1] > 1e-6
    assert np.array_equal(L, generate(p, random_state=0))


def test_edge_densities():
    assert np.triu(grid_laplacian(100) != 0, 1).sum() == 180
    assert np.triu(erdos_renyi_laplacian(100, random_state=0) != 0, 1).sum() in range(430, 560)
    edges = modular_laplacian(200, 0.02, 0.3, random_state=0) < 0
    assert edges[:50, :50].mean() == pytest.approx(0.3, abs=0.04)
    assert edges[:50, 50:].mean() == pytest.approx(0.02, abs=0.006)


def test_the_four_kinds_of_prior():
    L = grid_laplacian(100, random_state=0)
    true = L < 0
    assert np.array_equal(prior_connectivity(L, "true"), true)
    assert np.array_equal(prior_connectivity(L, "full"), ~np.eye(100, dtype=bool))
    coarse = prior_connectivity(L, "coarse", random_state=0)
    assert coarse[true].all()
    assert coarse.sum() == 1.5 * true.sum()
    thinned = prior_connectivity(L, "inaccurate", fraction=0.45, random_state=0)
    assert true[thinned].all()
    assert thinned.sum() == 2 * 99
    assert connected_components(thinned)[0] == 1


def test_impossible_requests_are_refused():
    with pytest.raises(InputError, match="connected"):
        erdos_renyi_laplacian(5, 0.0)
    with pytest.raises(InputError, match="disconnecting"):
        prior_connectivity(grid_laplacian(9), "inaccurate", fraction=0.9)
    with pytest.raises(InputError, match="interval"):
        grid_laplacian(9, weights=(3, 1))
