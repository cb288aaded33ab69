"""Solvers for the edge weights of a graph Laplacian."""
