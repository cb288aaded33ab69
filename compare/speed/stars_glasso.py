"""StARS at 2,000 variables by the graphical lasso, beside R."""

from compare.runner import Table, main
from compare.speed._stars import stars_table


def run(quick: bool) -> list[Table]:
    return [stars_table("glasso", quick, cores=(-1,), limit=200)]


if __name__ == "__main__":
    main(run)
