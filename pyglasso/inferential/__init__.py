"""Inference on graphs: de-sparsified edge tests, the bootstrap and permutation tests.

Whatever has to refit a model takes the fitting function as an argument.
"""
