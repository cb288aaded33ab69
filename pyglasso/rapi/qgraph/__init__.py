"""The estimation functions of R's qgraph 1.9.3."""

from .ebic import DenseNetworkWarning, EBICglasso
from .network import wi2net

__all__ = ["DenseNetworkWarning", "EBICglasso", "wi2net"]
