"""Dense symmetric linear algebra, straight from LAPACK.

NumPy and SciPy each bring their own BLAS threads, which fight when a loop alternates between
them. Everything here uses SciPy's, so a hot loop should multiply with `product`, not with ``@``.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from .compiled import kernel

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.integer[Any]]

_TILE = 32


def cholesky(matrix: Array, *, overwrite: bool = False) -> Array | None:
    """Return L with L L' = matrix, or None if the matrix is not positive definite.

    Only the lower triangle is read, and only the lower triangle of the result has a meaning.
    """
    factor, info = lapack.dpotrf(matrix.T, lower=False, clean=False, overwrite_a=overwrite)
    if info != 0 or not np.isfinite(factor.diagonal().sum()):
        return None
    return factor.T


def log_determinant(factor: Array) -> float:
    """Return log det of the matrix whose Cholesky factor is given."""
    return 2.0 * float(np.log(factor.diagonal()).sum())


def inverse(factor: Array, *, overwrite: bool = False) -> Array:
    """Return the exactly symmetric inverse of the matrix whose Cholesky factor is given."""
    result = lapack.dpotri(factor.T, lower=False, overwrite_c=overwrite)[0].T
    mirror_lower(result)
    return result


def eigh(matrix: Array, *, overwrite: bool = False) -> tuple[Array, Array]:
    """Return the rising eigenvalues, and the eigenvectors as columns, by divide and conquer."""
    values, vectors, info = lapack.dsyevd(matrix.T, lower=True, overwrite_a=overwrite)
    if info != 0:
        raise np.linalg.LinAlgError("the eigendecomposition did not converge")
    return values, vectors


def product(left: Array, right: Array) -> Array:
    """Return left @ right in C order, copying neither if it is in C or Fortran order."""
    flip_left, flip_right = not left.flags.c_contiguous, not right.flags.c_contiguous
    first = right if flip_right else right.T
    second = left if flip_left else left.T
    return blas.dgemm(1.0, first, second, trans_a=flip_right, trans_b=flip_left).T


@kernel
def mirror_lower(matrix: Array) -> None:
    """Copy the lower triangle over the upper one."""
    p = matrix.shape[0]
    for top in range(0, p, _TILE):
        for left in range(top, p, _TILE):
            for i in range(top, min(top + _TILE, p)):
                for j in range(max(left, i + 1), min(left + _TILE, p)):
                    matrix[i, j] = matrix[j, i]


@kernel
def symmetrize(matrix: Array, out: Array) -> float:
    """Write (matrix + matrix') / 2 to ``out``, which may be ``matrix`` itself.

    Returns the largest |a_ij - a_ji| / sqrt(|a_ii a_jj|), or NaN if any entry is not finite.
    """
    p = matrix.shape[0]
    scale = np.empty(p)
    for i in range(p):
        scale[i] = 1.0 / max(np.sqrt(abs(matrix[i, i])), 1e-150)
    worst = 0.0
    finite = True
    for top in range(0, p, _TILE):
        for left in range(top, p, _TILE):
            for i in range(top, min(top + _TILE, p)):
                for j in range(max(left, i), min(left + _TILE, p)):
                    upper, lower = matrix[i, j], matrix[j, i]
                    mean = 0.5 * (upper + lower)
                    out[i, j] = mean
                    out[j, i] = mean
                    finite &= abs(mean) < np.inf
                    worst = max(worst, abs(upper - lower) * scale[i] * scale[j])
    return worst if finite else np.nan
