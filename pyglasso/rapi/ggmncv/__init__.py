"""The R package GGMncv 2.1.1: nonconvex penalties, model selection and inference."""

from .curves import penalty_derivative, penalty_function
from .edge_tests import compare_edges, confirm_edges, desparsify, inference, significance_test
from .fitting import constrained, ggmncv, ledoit_wolf, mle_known_graph
from .resamples import boot_eip, nct
from .tools import gen_net, get_graph, kl_mvn, score_binary

__all__ = [
    "boot_eip",
    "compare_edges",
    "confirm_edges",
    "constrained",
    "desparsify",
    "gen_net",
    "get_graph",
    "ggmncv",
    "inference",
    "kl_mvn",
    "ledoit_wolf",
    "mle_known_graph",
    "nct",
    "penalty_derivative",
    "penalty_function",
    "score_binary",
    "significance_test",
]
