"""``python -m compare``: run the scripts and write one report."""

import sys

from compare.runner import run_all

if __name__ == "__main__":
    sys.exit(run_all())
