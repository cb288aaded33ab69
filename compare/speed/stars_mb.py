"""StARS at 2,000 variables by neighbourhood selection, huge's default, beside R."""

from compare.runner import Table, main
from compare.speed._stars import stars_table


def run(quick: bool) -> list[Table]:
    return [stars_table("mb", quick, cores=(1, -1), limit=30)]


if __name__ == "__main__":
    main(run)
