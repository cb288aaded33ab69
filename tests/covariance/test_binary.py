import numpy as np
import pandas as pd
import pytest

from pyglasso import InputError
from pyglasso.covariance.binary import binary_covariance

ANSWERS = np.random.default_rng(0).random((30, 4)) < 0.4


@pytest.mark.parametrize("data", [ANSWERS, 2 * ANSWERS - 1])
def test_is_the_covariance_plus_a_third(data):
    result = binary_covariance(pd.DataFrame(data, columns=list("abcd")))
    np.testing.assert_allclose(result, np.cov(data, rowvar=False, bias=True) + np.eye(4) / 3)
    assert result.index.tolist() == result.columns.tolist() == list("abcd")


def test_other_values_are_named():
    with pytest.raises(InputError, match="4 in row 1 of column 'legs'"):
        binary_covariance(pd.DataFrame({"hair": [1, 1], "legs": [0, 4]}))
