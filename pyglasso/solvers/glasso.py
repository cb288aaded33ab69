"""The graphical lasso engine: split into components, solve each by the method it needs."""

import threading
from typing import NamedTuple

import numpy as np

from ..kernels import small, sweep
from ..kernels.block import Block, allocate
from ..kernels.problem import Problem, scatter
from ..linalg import Array, Indices
from .bcd import Descent, Progress, Start
from .certificate import Answer, certified, restricted
from .feasible import Unbounded, feasible_descent
from .newton import newton

_COLD = (np.empty((0, 0)), np.empty((0, 0)))
_PATIENCE = 25
_local = threading.local()


class Stack(NamedTuple):
    """The answers to k problems. A problem listed in `errors` has no minimiser, and NaN figures."""

    precisions: Array
    covariances: Array
    objectives: Array
    log_dets: Array
    kkt: Array
    gaps: Array
    n_iter: Indices
    errors: dict[int, Unbounded]


def solve(
    problem: Problem,
    *,
    tol: float,
    max_iter: int,
    start: Start | None = None,
    use_newton: bool = True,
    progress: Progress | None = None,
) -> Answer | Unbounded:
    """Solve one problem, from the precision and covariance `start` if given.

    The answer is positive definite and certified even when it falls short of `tol`.
    """
    S, penalty, diagonal = problem
    stack = _solve_all(
        S[None], penalty[None], diagonal[None], start, tol, max_iter, use_newton, progress
    )
    if stack.errors:
        return stack.errors[0]
    precision, covariance, objective, log_det, kkt, gap, n_iter = (part[0] for part in stack[:7])
    return Answer(precision, covariance, objective, log_det, kkt, gap, n_iter)


def solve_stack(
    S: Array, penalties: Array, *, tol: float, max_iter: int, start: Start | None = None
) -> Stack:
    """Solve a problem for each of k penalty matrices, each from the answer before it.

    The penalties include their diagonals. S is one matrix, or a stack of k.
    """
    covariances = np.require(S if S.ndim == 3 else S[None], np.float64, ["C", "W"])
    penalties = np.require(penalties, np.float64, ["C", "W"])
    diagonals = np.einsum("kii->ki", penalties).copy()
    return _solve_all(covariances, penalties, diagonals, start, tol, max_iter, True, None)


def _small_block(full_penalty: bool) -> Block:
    """Return this thread's room for small components: allocating it takes as long as a fit."""
    blocks = vars(_local)
    key = "matrix" if full_penalty else "scalar"
    if key not in blocks:
        blocks[key] = allocate(small.SMALL, small.SMALL, full_penalty, np.float64)
    return blocks[key]


def _solve_all(
    covariances: Array,
    penalties: Array,
    diagonals: Array,
    start: Start | None,
    tol: float,
    max_iter: int,
    use_newton: bool,
    progress: Progress | None,
) -> Stack:
    k, p = diagonals.shape
    precisions, inverses, totals = np.zeros((k, p, p)), np.zeros((k, p, p)), np.zeros((k, 5))
    block, scratch = _small_block(penalties.shape[1] > 1), small.scratch_for(p)
    if start is not None:
        start = (np.require(start[0], float, ["C", "W"]), np.require(start[1], float, ["C", "W"]))
    errors: dict[int, Unbounded] = {}
    first = 0
    while first < k:
        point, count = small.solve_small(
            covariances,
            penalties,
            diagonals,
            first,
            start or _COLD,
            float(tol),
            # With no sweeps allowed, every component is left to the route that reports progress.
            int(max_iter) if progress is None else 0,
            block,
            scratch,
            (precisions, inverses, totals),
        )
        if point == k:
            break
        if point > first:
            start = (precisions[point - 1], inverses[point - 1])
        S = covariances[min(point, len(covariances) - 1)]
        problem = Problem(S, penalties[point], diagonals[point])
        for component in np.flatnonzero(scratch.pending[:count]):
            index = scratch.order[scratch.starts[component] : scratch.starts[component + 1]]
            answer = _solve_component(problem, index, start, tol, max_iter, use_newton, progress)
            if isinstance(answer, Unbounded):
                errors[point] = Unbounded(answer.variables.copy())
                precisions[point] = inverses[point] = totals[point, : small.SWEEPS] = np.nan
                break
            _add(totals[point], answer)
            if k == 1 and len(index) == p:
                precisions, inverses = answer.precision[None], answer.covariance[None]
            else:
                scatter(answer.precision, index, precisions[point])
                scatter(answer.covariance, index, inverses[point])
        else:
            start = (precisions[point], inverses[point])
        first = point + 1
    objectives, log_dets, kkt, gaps, sweeps = totals.T
    return Stack(precisions, inverses, objectives, log_dets, kkt, gaps, sweeps.astype(int), errors)


def _add(totals: Array, answer: Answer) -> None:
    totals[small.OBJECTIVE] += answer.objective
    totals[small.LOG_DET] += answer.log_det
    totals[small.GAP] += answer.gap
    totals[small.KKT] = max(totals[small.KKT], answer.kkt)
    totals[small.SWEEPS] = max(totals[small.SWEEPS], answer.n_iter)


def _solve_component(
    problem: Problem,
    index: Indices,
    start: Start | None,
    tol: float,
    max_iter: int,
    use_newton: bool,
    progress: Progress | None,
) -> Answer | Unbounded:
    """Try fast sweeps, warm and then cold; then careful ones from a proven start; then Newton."""
    hopeless = problem.S[index, index] + problem.diagonal[index] <= 0
    if hopeless.any():
        return Unbounded(index[hopeless])
    patience = _PATIENCE if use_newton else 20 * _PATIENCE
    spent = 0
    for attempt in ("warm", "cold", "careful")[start is None :]:
        answer = descent = None  # Frees the last attempt's matrices.
        if attempt == "careful":
            descent = feasible_descent(problem, index)
            if isinstance(descent, Unbounded):
                return descent
            descent.progress = progress
        else:
            descent = Descent(
                problem, index, start if attempt == "warm" else None, progress=progress
            )
        answer, status = descent.solve(tol, max(max_iter - spent, 1), patience)
        spent += descent.sweeps
        # A finite gap proves that there is a minimiser, and that the sweeps are heading for it.
        if status == sweep.SETTLED or (answer is not None and answer.gap < np.inf):
            break
    assert isinstance(descent, Descent)
    if answer is None:
        answer = _made_definite(problem, index, descent.precision())
    del descent
    answer = answer._replace(n_iter=min(spent, max_iter))
    if use_newton and answer.shortfall(tol) > 1:
        answer = newton(restricted(problem, index), answer, tol, max_iter)
    return answer


def _made_definite(problem: Problem, index: Indices, precision: Array) -> Answer:
    """Certify an unfinished precision, its diagonal raised as far as definiteness needs."""
    diagonal = precision.diagonal().copy()
    for excess in np.logspace(-8, 4, 13):
        np.fill_diagonal(precision, diagonal * (1 + excess))
        if (answer := certified(problem, precision, index)) is not None:
            return answer
    isolated = np.diag(1 / (problem.S[index, index] + problem.diagonal[index]))
    answer = certified(problem, isolated, index)
    assert answer is not None
    return answer
