"""Record R's answers to the parity cases, with each call and the versions that gave them."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from compare.parity import store
from compare.parity.case import all_cases
from compare.parity.grid import live_answer
from r_bridge import RUnavailableError
from r_bridge.declarations import packages
from r_bridge.installation import r_versions


def record(argv: Sequence[str] | None = None) -> int:
    """Record the named packages, or all that are installed; return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", nargs="*", help=f"default: {', '.join(packages())}")
    named = parser.parse_args(argv).packages
    if unknown := set(named) - set(packages()):
        parser.error(f"{', '.join(sorted(unknown))} is not one of {', '.join(packages())}")
    kept = 0
    for name in named or packages():
        cases = [case for case in all_cases() if case.call.package.name == name]
        try:
            answers = [(case, live_answer(case)) for case in cases]
            file = store.save(name, r_versions(packages()[name]), answers)
        except RUnavailableError as error:
            print(f"{name}: records left as they are. {error}")
            kept += 1
        else:
            print(f"{name}: {len(cases)} cases, {file.stat().st_size / 1000:.0f} kB")
    return 1 if kept and (named or kept == len(packages())) else 0


if __name__ == "__main__":
    raise SystemExit(record())
