"""One rule for timing both languages: the best of a few runs that fit in a budget."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any


@dataclass(frozen=True)
class Timed:
    """The value of a call and the wall-clock seconds of each run of it."""

    value: Any
    runs: tuple[float, ...]

    @property
    def seconds(self) -> float:
        """The fastest run, which is the one least disturbed by compiling or other work."""
        return min(self.runs)


def best_time(function: Callable[[], Any], *, repeats: int = 3, budget: float = 2.0) -> Timed:
    """Run `function` up to `repeats` times, while another run fits in `budget` seconds.

    Unless `repeats` is 1 it runs at least twice, because the first run may compile.
    """
    runs: list[float] = []
    while True:
        started = perf_counter()
        value = function()
        runs.append(perf_counter() - started)
        if len(runs) >= repeats or (len(runs) > 1 and sum(runs[1:]) + min(runs) > budget):
            return Timed(value, tuple(runs))
