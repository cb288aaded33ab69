"""Choosing a model's penalty: information criteria, cross-validation and stability."""

from .choose import CRITERIA, select
from .criteria import INFORMATION_CRITERIA, edge_cost
from .cross_validation import select_by_cross_validation
from .from_data import select_from_data
from .information import select_by_information
from .result import GridEdgeWarning, Selection
from .stability import select_by_stability

__all__ = [
    "CRITERIA",
    "INFORMATION_CRITERIA",
    "GridEdgeWarning",
    "Selection",
    "edge_cost",
    "select",
    "select_by_cross_validation",
    "select_by_information",
    "select_by_stability",
    "select_from_data",
]
