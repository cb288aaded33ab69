"""laplacian_graph on the gene data, and against the paper's own algorithm on lymph."""

from functools import partial

from compare import datasets
from compare.runner import Table, main
from compare.timing import best_time, time_apart
from pyglasso import laplacian_graph

# The paper's tolerance for real data, which both solvers get here.
TOL = 1e-4


def run(quick: bool) -> list[Table]:
    laplacian_graph(datasets.matrix("animals"), 0.1)  # Compiles.
    alone = Table("laplacian_graph at its defaults", ["input", "lam", "seconds", "steps", "edges"])
    for name in ("lymph",) if quick else ("lymph", "estrogen"):
        S = datasets.matrix(name)
        for lam in (0.01,) if quick else (1.0, 0.1, 0.01):
            timed = best_time(partial(laplacian_graph, S, lam), repeats=1)
            alone.add(name, lam, timed.seconds, timed.value.n_iter, timed.value.n_edges)

    limit = 10 if quick else 120
    both = Table(
        f"auto against dca on lymph, both to a residual of {TOL:g}",
        ["lam", "auto s", "dca s", "ratio", "auto objective", "dca objective"],
    )
    S, lam = datasets.matrix("lymph"), 0.01
    auto = best_time(partial(laplacian_graph, S, lam, tol=TOL))
    ours = f"{auto.value.objective:.3f}"
    try:
        dca = time_apart(laplacian_graph, S, lam, solver="dca", tol=TOL, limit=limit, repeats=1)
    except TimeoutError:
        both.add(lam, auto.seconds, f"> {limit}", f"> {limit / auto.seconds:.0f}", ours, None)
    else:
        ratio = dca.seconds / auto.seconds
        both.add(lam, auto.seconds, dca.seconds, ratio, ours, f"{dca.value.objective:.3f}")
    return [alone, both]


if __name__ == "__main__":
    main(run)
