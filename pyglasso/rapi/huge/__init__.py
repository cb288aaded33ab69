"""The functions of R's huge 1.3.5."""

from .estimate import huge
from .generator import huge_generator
from .npn import huge_npn
from .select import huge_select

__all__ = ["huge", "huge_generator", "huge_npn", "huge_select"]
