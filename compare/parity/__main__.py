"""``python -m compare.parity``: the grid alone."""

from compare.parity import run
from compare.runner import main

if __name__ == "__main__":
    main(run)
