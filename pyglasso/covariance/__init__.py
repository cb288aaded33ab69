"""Covariance and correlation matrices to feed the models."""

from .correlation import correlation

__all__ = ["correlation"]
