"""spectralGraphTopology: the operators and scores that go with sparseGraph."""

from r_bridge.declarations import Function, Package

PACKAGE = Package(
    "spectralGraphTopology",
    "0.2.3",
    # The records keep nine digits.
    functions=[
        Function(name, module="pyglasso.rapi.sparsegraph", tolerance=1e-7)
        for name in ("L", "A", "Lstar", "fscore", "relative_error")
    ],
)
