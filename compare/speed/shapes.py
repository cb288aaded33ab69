"""The graphical lasso on a small input, a dense one and a path, beside every peer."""

import numpy as np

from compare import datasets
from compare.runner import Table, main
from compare.speed._peers import PYTHON_PEERS, R_PEERS, race


def run(quick: bool) -> list[Table]:
    contest = race("Small, dense and along a path", R_PEERS + PYTHON_PEERS, limit=8)
    contest.run("ptsd at 0.1", datasets.matrix("ptsd"), [0.1])
    if not quick:
        lymph = datasets.matrix("lymph")
        contest.run("lymph at 0.01", lymph, [0.01])
        contest.run("lymph, 50 from 0.95 to 0.2", lymph, np.geomspace(0.95, 0.2, 50).tolist())
        contest.table.notes.append("A path's objective and residual are those of its last point.")
    return [contest.table]


if __name__ == "__main__":
    main(run)
