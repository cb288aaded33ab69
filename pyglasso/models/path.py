"""The one path walker: a model fitted along a grid, each point started from the last."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..fit import Fit
from ..linalg import Array

AnyFit = TypeVar("AnyFit", bound=Fit)


def walk(
    fit_at: Callable[[Any, AnyFit | None], AnyFit],
    values: Sequence[Any] | Array,
    *,
    start: AnyFit | None = None,
    descending: bool = True,
) -> Iterator[tuple[int, AnyFit | InputError]]:
    """Call ``fit_at(value, previous_fit)`` for each value, from the sparsest fit to the densest.

    Yields each value's position with its fit, or with the InputError that it raised, so that one
    point without a solution costs no other. Only the latest fit is kept alive. `descending` says
    that the largest value gives the sparsest fit, as a penalty does and an edge budget does not.
    """
    grid = np.asarray(values)
    previous = start
    for position in np.argsort(-grid if descending else grid, kind="stable").tolist():
        try:
            previous = fit_at(grid[position].item(), previous)
        except InputError as error:
            yield position, error.with_traceback(None)
        else:
            yield position, previous
