"""Sparse graphs from data.

The exports are listed once, in ``__init__.pyi``. Each is imported when it is first used, so that
a program pays only for the parts that it calls.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
