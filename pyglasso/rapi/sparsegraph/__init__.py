"""R's sparseGraph 0.1.0, with the operators and scores of spectralGraphTopology that it uses."""

from .learn import learn_laplacian_pgd_connected
from .operators import A, L, Lstar, fscore, relative_error

__all__ = ["A", "L", "Lstar", "fscore", "learn_laplacian_pgd_connected", "relative_error"]
