"""The parity grid: every mirrored function and argument, against live R or its records.

``python -m compare.parity`` runs the grid, and ``python -m compare.parity.record`` records R.
"""

from compare.parity.case import Case
from compare.parity.grid import run

__all__ = ["Case", "run"]
