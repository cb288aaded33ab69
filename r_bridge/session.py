"""Evaluate R code in the child process, with Python values bound as R variables."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping
from numbers import Real
from typing import Any

from pyglasso.errors import InputError
from r_bridge import wire
from r_bridge.errors import RError, relay_warning
from r_bridge.from_r import from_r
from r_bridge.process import R
from r_bridge.timing import Timed
from r_bridge.to_r import to_r

TIMEOUT = 600.0


def evaluate(code: str, /, *, timeout: float | None = TIMEOUT, **values: Any) -> Any:
    """Evaluate R code and return its last value.

    Parameters
    ----------
    code : str
        R source. Variables that it assigns last for this call only.
    timeout : float or None
        Seconds after which R is stopped and `RTimeoutError` raised.
    **values
        Become variables in R. They travel as data and are never parsed.

    Examples
    --------
    >>> evaluate("sum(x) * k", x=[1, 2, 3], k=2)  # doctest: +SKIP
    12.0
    """
    return from_r(run(code, values, timeout=timeout, echo=True).value)


def run(
    code: str,
    values: Mapping[str, Any],
    *,
    timeout: float | None = TIMEOUT,
    repeats: int = 1,
    budget: float = 0.0,
    seed: int | None = None,
    echo: bool = False,
) -> Timed:
    """Evaluate `code`, timed by R's own clock; the value is an unconverted `RValue`.

    Runs after the first are made only while they fit in `budget` seconds and in half of
    `timeout`. `echo` passes on what R printed.
    """
    if timeout is not None and not (isinstance(timeout, Real) and timeout > 0):
        raise InputError(f"timeout must be a positive number of seconds or None, not {timeout!r}.")
    limit = None
    if timeout is not None and math.isfinite(timeout):
        limit, budget = float(timeout), min(budget, timeout / 2)
    request = {"code": code, "values": values, "repeats": repeats, "budget": budget, "seed": seed}
    message, printed = R.request(wire.dumps(to_r(request)), limit)
    answer = wire.loads(message)
    reply = dict(zip(answer.attribute("names"), answer.data, strict=True))
    if echo and printed:
        sys.stdout.write(printed)
    for text in reply["warnings"].data:
        relay_warning(text)
    if "error" in reply:
        raise RError(f"R reported: {reply['error'].data[0].strip()}")
    return Timed(reply["value"], tuple(reply["seconds"].data.tolist()))
