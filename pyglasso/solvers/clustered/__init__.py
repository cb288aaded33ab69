"""Solvers of the graphical lasso with a clustered-lasso penalty and linear constraints."""
