"""Table 3 of Zhang, Toh and Sun: the objective of the MCP Laplacian model on real data."""

from decimal import Decimal

from compare import datasets
from compare.runner import Table, main
from pyglasso import laplacian_graph

# By log10 of lam, the objective of the paper's DCA as it is printed.
PAPER = {
    "animals": {-0.5: "-37.797", -1: "-46.493", -1.5: "-47.896", -2: "-48.053", -2.5: "-48.052"},
    "temperature": {0.5: "129.58", 0: "104.89", -0.5: "88.216", -1: "83.571", -1.5: "82.770"},
    "lymph": {0: "852.60", -0.5: "368.11", -1: "207.98", -1.5: "177.07", -2: "172.48"},
    "estrogen": {0: "944.94", -0.5: "58.620", -1: "-103.62", -1.5: "-134.15", -2: "-138.33"},
}
SMALL = ("animals", "temperature")


def at_or_below(objective: float, printed: str) -> bool:
    """Whether an objective, rounded to the digits of a printed one, is no larger."""
    return Decimal(objective).quantize(Decimal(printed)) <= Decimal(printed)


def within_two_percent(objective: float, printed: str) -> bool:
    """Whether an objective is at most 2% above a printed one."""
    return objective <= float(printed) + 0.02 * abs(float(printed))


def run(quick: bool) -> list[Table]:
    table = Table(
        "Laplacians with MCP on real data (the paper's Table 3)",
        ["input", "log10 lam", "paper", "auto", "edges", "steps", "kkt", "dca", "dca edges"],
    )
    for name in SMALL if quick else PAPER:
        S = datasets.matrix(name)
        for power, printed in PAPER[name].items():
            fit = laplacian_graph(S, 10.0**power)
            table.failed |= not (fit.converged and at_or_below(fit.objective, printed))
            theirs: tuple[object, object] = (None, None)
            if name in SMALL:
                dca = laplacian_graph(S, 10.0**power, solver="dca")
                table.failed |= not (dca.converged and within_two_percent(dca.objective, printed))
                theirs = (f"{dca.objective:.3f}", dca.n_edges)
            ours = (f"{fit.objective:.3f}", fit.n_edges, fit.n_iter, f"{fit.kkt:.0e}")
            table.add(name, str(power), printed, *ours, *theirs)
    return [table]


if __name__ == "__main__":
    main(run)
