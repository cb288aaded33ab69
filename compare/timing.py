"""Timing for the benchmarks. Each function returns a `Timed`, with `value` and `seconds`.

A time is the best of up to `repeats` runs that fit in `budget` seconds. It leaves out start-up,
compiling and the transfer of data. A run past `limit` seconds is stopped with `TimeoutError`.
"""

from __future__ import annotations

import multiprocessing
import statistics
import warnings
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from r_bridge import Call, RWarning
from r_bridge.calls import as_fields, run_in_r
from r_bridge.from_r import from_r
from r_bridge.session import run
from r_bridge.timing import Timed, best_time

__all__ = ["Timed", "best_time", "geometric_mean", "time_apart", "time_r", "time_r_code"]

geometric_mean = statistics.geometric_mean


def time_r(
    name: str, /, *args: Any, limit: float, repeats: int = 3, budget: float = 2.0, **kwargs: Any
) -> Timed:
    """Time the original of a mirrored function inside R, with its printing switched off."""
    wanted = Call(name, *args, **kwargs).quietly()
    with warnings.catch_warnings(action="ignore", category=RWarning):
        timed = run_in_r(wanted, timeout=limit, repeats=repeats, budget=budget)
    return Timed(as_fields(timed.value), timed.runs)


def time_r_code(
    code: str,
    /,
    *,
    limit: float,
    load: tuple[str, ...] = (),
    repeats: int = 3,
    budget: float = 2.0,
    **values: Any,
) -> Timed:
    """Time R code inside R, with `values` as its variables, after loading the packages `load`."""
    run("for (name in names) loadNamespace(name)", {"names": load})
    with warnings.catch_warnings(action="ignore", category=RWarning):
        timed = run(code, values, timeout=limit, repeats=repeats, budget=budget)
    return Timed(from_r(timed.value), timed.runs)


def time_apart(
    function: Callable[..., Any],
    /,
    *args: Any,
    limit: float,
    repeats: int = 3,
    budget: float = 2.0,
    **kwargs: Any,
) -> Timed:
    """Time a module-level Python function in a process of its own, so that it can be stopped."""
    context = multiprocessing.get_context("spawn")
    inward, outward = context.Pipe(duplex=False)
    task = partial(function, *args, **kwargs)
    worker = context.Process(target=_work, args=(outward, task, repeats, budget))
    worker.start()
    outward.close()
    try:
        while True:
            message = inward.recv()
            if isinstance(message, Timed):
                return message
            if isinstance(message, Exception):
                raise message
            if not inward.poll(limit):
                raise TimeoutError(f"{function.__name__} gave no answer within {limit:g} s.")
    finally:
        worker.kill()
        worker.join()
        inward.close()


def _work(outward: Connection, task: Callable[[], Any], repeats: int, budget: float) -> None:
    def announced() -> Any:
        outward.send("a run starts")
        return task()

    try:
        outward.send(best_time(announced, repeats=repeats, budget=budget))
    except Exception as error:
        outward.send(error)
