"""Tables in, and graphs out."""

from .reader import read_table
from .writers import write_graph, write_matrix

__all__ = ["read_table", "write_graph", "write_matrix"]
