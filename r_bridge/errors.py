"""What can go wrong on R's side, as Python exceptions and warnings."""

import os
import sys
import warnings
from types import FrameType

_PACKAGE = os.path.dirname(__file__) + os.sep


class BridgeError(RuntimeError):
    """R gave no answer. The base of every error below."""


class RUnavailableError(BridgeError):
    """R, rpy2 or an R package is missing; the message says what to install."""


class RError(BridgeError):
    """The R code signalled an error."""


class RTimeoutError(BridgeError, TimeoutError):
    """R ran past the time limit and was stopped. The next call starts a new R."""


class RCrashError(BridgeError):
    """The R process died. The next call starts a new one."""


class RWarning(UserWarning):
    """The R code signalled a warning."""


def relay_warning(text: str) -> None:
    """Issue R's warning at the line of the nearest caller outside the bridge."""
    frame: FrameType = sys._getframe()
    depth = 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(text, RWarning, stacklevel=depth)
