"""Run the original R packages beside pyglasso, and judge the two answers.

R lives in a child process that starts on first use, so importing this needs neither R nor rpy2.
"""

from r_bridge.arguments import Call, Paired
from r_bridge.calls import call
from r_bridge.comparison import compare, judge
from r_bridge.errors import (
    BridgeError,
    RCrashError,
    RError,
    RTimeoutError,
    RUnavailableError,
    RWarning,
)
from r_bridge.installation import available
from r_bridge.report import Report
from r_bridge.session import evaluate
from r_bridge.to_r import Code

__all__ = [
    "BridgeError",
    "Call",
    "Code",
    "Paired",
    "RCrashError",
    "RError",
    "RTimeoutError",
    "RUnavailableError",
    "RWarning",
    "Report",
    "available",
    "call",
    "compare",
    "evaluate",
    "judge",
]
