"""Run the original R packages beside pyglasso, and judge the two answers.

R lives in a child process that starts on first use, so importing this needs neither R nor rpy2.
"""

import lazy_loader

# Every run of the pyglasso command imports this package, so its names load on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
