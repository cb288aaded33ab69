"""The errors and warnings of the package."""

import os
import sys
import warnings
from types import FrameType

_PACKAGE = os.path.dirname(__file__) + os.sep


class InputError(ValueError):
    """An argument cannot be used. The message names it, the cause and the way out."""


class UnboundedError(InputError):
    """The problem has no minimiser: its objective falls without limit."""


class ConvergenceWarning(UserWarning):
    """A solver stopped before its answer met the tolerance."""


class InputWarning(UserWarning):
    """An argument can be used, but is probably not what was meant."""


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the line of the nearest caller outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)
