import numpy as np
import pytest

from pyglasso import InputError
from pyglasso.simulate.clustered import autoregressive_precision, edge_coloring_precision
from pyglasso.simulate.sparse_factor import sparse_factor_precision


@pytest.mark.parametrize(
    "draw", [edge_coloring_precision, autoregressive_precision, sparse_factor_precision]
)
def test_positive_definite_and_seeded(draw):
    precision = draw(40, random_state=0)
    assert np.array_equal(precision, precision.T)
    assert np.linalg.eigvalsh(precision)[0] > 0
    assert np.array_equal(precision, draw(40, random_state=0))
    assert not np.array_equal(precision, draw(40, random_state=1))
    with pytest.raises(InputError):
        draw(40, 41)


def test_each_block_is_one_colour_or_empty():
    precision = edge_coloring_precision(120, 30, spread=0, random_state=0)
    colours = precision[::4, 1::4]
    between = ~np.eye(120, dtype=bool)
    assert np.array_equal(precision[between], np.kron(colours, np.ones((4, 4)))[between])
    assert colours.diagonal().all()
    assert (colours[np.triu_indices(30, 1)] != 0).mean() == pytest.approx(0.3, abs=0.06)


@pytest.mark.parametrize("seed", range(5))
def test_the_autoregression_is_banded_and_does_not_explode(seed):
    precision = autoregressive_precision(200, 10, random_state=seed)
    assert precision.diagonal(10).all()
    assert not np.triu(precision, 11).any()
    assert precision[0, 0] == pytest.approx(1 + 0.9**2)
    variances = np.linalg.inv(precision).diagonal()
    assert variances[-1] < 2.5 * variances[100]


def test_the_sparse_factor_gives_the_density_asked_for():
    precision = sparse_factor_precision(200, 0.1, random_state=0)
    assert np.array_equal(precision, precision.round())
    assert (precision[np.triu_indices(200, 1)] != 0).mean() == pytest.approx(0.1, abs=0.015)
