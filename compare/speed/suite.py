"""The speed suite: the graphical lasso on six inputs, beside R's packages and scikit-learn."""

from threadpoolctl import threadpool_limits

from compare import datasets
from compare.runner import Table, main
from compare.speed._peers import R_PEERS, ours, race
from compare.timing import geometric_mean


def run(quick: bool) -> list[Table]:
    contest = race("The speed suite", [*R_PEERS, "scikit-learn"], limit=2 if quick else 8)
    summary = Table(
        "The speed suite against the fastest R package",
        ["input", "fastest in R", "times ours", "times ours on one thread"],
    )
    speedups = []
    for name, rho in datasets.SPEED_SUITE[:1] if quick else datasets.SPEED_SUITE:
        try:
            S = datasets.matrix(name)
        except datasets.DataMissingError as error:
            contest.table.notes.append(f"Skipped: {error}.")
            continue
        label = f"{name} at {rho}"
        ratios = contest.run(label, S, [rho])
        if in_r := {peer: ratio for peer, ratio in ratios.items() if peer in R_PEERS}:
            fastest = min(in_r, key=in_r.__getitem__)
            seconds = next(row[2] for row in contest.table.rows if row[0] == label)
            with threadpool_limits(1):
                alone = ours(S, [rho], True).seconds
            speedups.append((in_r[fastest], in_r[fastest] * seconds / alone))
            summary.add(label, fastest, *speedups[-1])
    if speedups:
        summary.add("geometric mean", None, *map(geometric_mean, zip(*speedups, strict=True)))
    return [contest.table, summary]


if __name__ == "__main__":
    main(run)
