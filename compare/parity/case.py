"""A parity case, and the discovery of all of them."""

from __future__ import annotations

import functools
import importlib
import pkgutil
from dataclasses import dataclass

from compare.parity import cases
from r_bridge import Call, Report


@dataclass(frozen=True)
class Case:
    """A call on which pyglasso and R are compared.

    Attributes
    ----------
    label : str
        What it exercises; unique among the cases of its function.
    call : Call
    differs : str, optional
        Why the two are meant to disagree. The case then fails if they agree, or if R's
        objective is the lower.
    tolerance : float, optional
        In place of the function's own.
    omit : tuple of str
        Top-level fields of R's result to leave out, because they are bulky or differ on purpose.
    """

    label: str
    call: Call
    differs: str | None = None
    tolerance: float | None = None
    omit: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The key of its record."""
        return f"{self.call.name}: {self.label}"

    def passes(self, report: Report) -> bool:
        """Whether the comparison came out as this case says it should."""
        return (not report.agree and report.favours != "r") if self.differs else report.agree


@functools.cache
def all_cases(kind: str = "cases") -> list[Case]:
    """What the functions named `kind` ("cases" or "real_cases") list, over all packages."""
    found: dict[str, Case] = {}
    for entry in pkgutil.iter_modules(cases.__path__):
        module = importlib.import_module(f"{cases.__name__}.{entry.name}")
        for case in getattr(module, kind, list)():
            if found.setdefault(case.name, case) is not case:
                raise ValueError(f"Two parity cases are named {case.name!r}.")
    return list(found.values())
