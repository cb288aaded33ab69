"""The graphs and noise models of the papers, and samplers for them."""

from .clustered import autoregressive_precision, edge_coloring_precision
from .laplacian import erdos_renyi_laplacian, grid_laplacian, modular_laplacian, prior_connectivity
from .noise import add_kronecker_noise, drop_at_random
from .precisions import (
    ar1_precision,
    chain_precision,
    erdos_renyi_precision,
    random_precision,
    star_block_precision,
)
from .samplers import sample_covariance, sample_data
from .sparse_factor import sparse_factor_precision

__all__ = [
    "add_kronecker_noise",
    "ar1_precision",
    "autoregressive_precision",
    "chain_precision",
    "drop_at_random",
    "edge_coloring_precision",
    "erdos_renyi_laplacian",
    "erdos_renyi_precision",
    "grid_laplacian",
    "modular_laplacian",
    "prior_connectivity",
    "random_precision",
    "sample_covariance",
    "sample_data",
    "sparse_factor_precision",
    "star_block_precision",
]
