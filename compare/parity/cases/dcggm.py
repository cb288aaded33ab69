"""DC-GGM's one function."""

from compare import datasets
from compare.parity import Case, inputs
from pyglasso import covariance
from r_bridge import Call


def cases() -> list[Case]:
    S = inputs.covariance(60, 8)
    wine = inputs.bundled("wine").corr()
    shrunk = covariance.shrink(inputs.data(9, 12, seed=1))
    return [
        *(Case(f"K {K}", Call("dc_ggm", S, K=K)) for K in (0, 5, 8, 14, 24, 36)),
        Case("correlation", Call("dc_ggm", inputs.correlation(40, 10, seed=2), K=22)),
        Case("wine", Call("dc_ggm", wine, K=33)),
        Case("shrunk, p above n", Call("dc_ggm", shrunk, K=24)),
        Case("iter_dc", Call("dc_ggm", S, K=14, iter_dc=10)),
    ]


def real_cases() -> list[Case]:
    return [
        Case(f"{name}, {edges} edges", Call("dc_ggm", S, K=len(S) + edges))
        for name, S in ((name, datasets.matrix(name)) for name in ("ptsd", "sachs"))
        for edges in (10, 40)
    ]
