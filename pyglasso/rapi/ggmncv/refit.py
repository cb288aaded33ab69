"""`ggmncv` as the resampling functions call it: rows in, a precision out, and no warnings."""

from __future__ import annotations

import inspect
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...checks import Names
from ...covariance.correlation import METHODS, correlate
from ...errors import ConvergenceWarning, InputError, warn
from ...inferential.desparsified import desparsified
from ...inferential.permutation import Fitted
from ...linalg import Array
from ...selection.nonconvex import Failure, better, fit_each
from ..arguments import r_choice
from .fitting import ggmncv
from .options import Options, checked_options

_DEFAULTS = {
    name: parameter.default
    for name, parameter in inspect.signature(ggmncv).parameters.items()
    if parameter.default is not parameter.empty and name not in ("store", "progress")
}


@dataclass(frozen=True)
class Refit:
    """The checked options of `ggmncv`, and the kind of correlation to give it."""

    options: Options
    method: str

    @classmethod
    def checked(cls, names: Names, method: Any, arguments: Mapping[str, Any]) -> Refit:
        """Check a correlation `method` and any of the `arguments` of `ggmncv`."""
        given = {name: value for name, value in arguments.items() if name != "store"}
        options = checked_options(names, **(_DEFAULTS | given))
        return cls(options, r_choice(method, "method", METHODS))

    def chosen(self, data: Array) -> tuple[Array, bool]:
        """Return the precision that the criterion chooses, and whether it converged."""
        options = self.options
        R = correlate(data, self.method, options.names)
        lams = options.grid(R, len(data))
        best, error = None, None
        for point in options.points(R, len(data), lams, data):
            if isinstance(point, Failure):
                error = point.error
            elif better(point, best, lambda point: options.position(point, len(lams))):
                best = point
        if best is None:
            assert error is not None
            raise error
        return best.answer.precision, best.converged(options.search)

    def desparsified(self, samples: Sequence[Array]) -> list[Fitted]:
        """Return each sample's de-sparsified fit at lambda = sqrt(log(p) / n)."""
        options, p = self.options, len(self.options.names)
        results: dict[int, Fitted] = {}
        problems = {}
        for k, data in enumerate(samples):
            try:
                R = correlate(data, self.method, options.names)
                problems[k] = R, options.start(R, data), math.sqrt(math.log(p) / len(data))
            except InputError as error:
                results[k] = error.with_traceback(None)
        if problems:
            Rs, initials, lams = map(np.array, zip(*problems.values(), strict=True))
            stack, errors = fit_each(Rs, lams, initials, options.search, options.names)
            precisions = desparsified(stack.precisions, Rs)
            valid = np.einsum("kii->ki", precisions).min(axis=1) > 0
            for i, k in enumerate(problems):
                if valid[i]:
                    results[k] = precisions[i], stack.kkt[i] <= options.search.tol
                else:
                    advice = "De-sparsifying made a precision negative. Use desparsify=False."
                    results[k] = errors.get(i, InputError(advice))
        return [results[k] for k in range(len(samples))]

    def warn_if_short(self, n_short: int, label: str) -> None:
        """Give one ConvergenceWarning if any of the resamples, called `label`, stopped short."""
        if n_short:
            search = self.options.search
            warn(
                f"The fit did not converge in {n_short} {label}, with tol {search.tol:.2e} and "
                f"thr {search.change:.2e}. Raise maxit, a tolerance or the penalty.",
                ConvergenceWarning,
            )
