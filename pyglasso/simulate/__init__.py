"""The graphs and noise models of the papers, and samplers for them."""

from .noise import add_kronecker_noise, drop_at_random
from .precisions import (
    ar1_precision,
    chain_precision,
    erdos_renyi_precision,
    random_precision,
    star_block_precision,
)
from .samplers import sample_covariance, sample_data

__all__ = [
    "add_kronecker_noise",
    "ar1_precision",
    "chain_precision",
    "drop_at_random",
    "erdos_renyi_precision",
    "random_precision",
    "sample_covariance",
    "sample_data",
    "star_block_precision",
]
