"""``pyglasso fit``: from a file to a graph."""

import argparse
import re
import sys
from typing import Any

from .inputs import add_input_options, load

MODELS = ("glasso", "nonconvex", "missing", "l0", "laplacian", "clustered")

_EXAMPLES = """examples:
  pyglasso fit --example wine --plot wine.png
  pyglasso fit data.csv --drop id,site --correlation spearman --out edges.csv
  pyglasso fit genes.tsv.gz --transpose --lam 0.6 --out genes.graphml
  pyglasso fit R.csv --covariance -n 221 --model nonconvex --select bic

exit status: 0 done, 1 written but not converged, 2 bad input"""


def register(subparsers: Any) -> None:
    """Add the sub-command."""
    parser = subparsers.add_parser(
        "fit",
        help="learn a graph from a file",
        usage="pyglasso fit (FILE | --example NAME) [options]",
        description="Learn a sparse graph from a table with a row for each observation.\n"
        "The edges go to standard output as CSV, and a summary to standard error.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    _add_model_options(parser)
    _add_output_options(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def _add_model_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the model")
    group.add_argument(
        "--model", choices=MODELS, help="(default: glasso, or missing if the data has holes)"
    )
    number: dict[str, Any] = {"type": float, "metavar": "X"}
    whole: dict[str, Any] = {"type": float, "metavar": "N"}  # So that 1e4 will do.
    add = group.add_mutually_exclusive_group().add_argument
    add("--lam", **number, help="the penalty: the larger, the fewer edges")
    add("--edges", **whole, help="l0: the most edges")
    add(
        "--select",
        type=_criterion,
        metavar="CRITERION",
        help="choose by ebic (the default), bic, aic, ric, gic_1 to gic_6, cv or stars",
    )
    add = group.add_argument
    add("--penalty", metavar="NAME", help="nonconvex, missing, laplacian: scad, mcp, lasso, ...")
    add("--gamma", **number, help="the shape of that penalty")
    add("--penalize-diagonal", action="store_true", default=None, help="as R's glasso does")
    add("--radius", **number, help="missing: the bound on the precision's largest eigenvalue")
    add("--kind", choices=("combinatorial", "generalized"), help="laplacian: which kind")
    add("--fusion", **number, help="clustered: the penalty that makes edges equal")
    add("--solver", metavar="NAME", help="one of the papers' algorithms (default: auto)")
    add("--tol", **number, help="the largest residual that counts as converged")
    add("--max-iter", **whole, help="the most iterations")

    add = parser.add_argument_group("choosing the penalty").add_argument
    add("--grid", type=_numbers, metavar="X,X,...", help="the values to choose from")
    add("--grid-size", type=int, metavar="N", help="the number of values in the default grid")
    add("--grid-min-ratio", **number, help="its least penalty over its greatest")
    add("--ebic-gamma", **number, help="ebic: the larger, the fewer edges (default: 0.5)")
    add("--folds", **whole, help="cv (default: 5)")
    add("--subsamples", **whole, help="stars and --plot-stability (default: 20)")
    add("--threshold", **number, help="stars: the instability allowed (default: 0.05)")
    add("--seed", type=int, default=0, metavar="N", help="of folds and subsamples (default: 0)")
    add("--jobs", type=int, metavar="N", help="workers; -1 for one on each core")


def _add_output_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the results").add_argument
    file: dict[str, Any] = {"action": "append", "default": [], "metavar": "FILE"}
    add("--out", **file, help="edges as .csv, .tsv, .graphml or .json; may be repeated")
    add("--out-precision", **file, help="the precision matrix as .csv, .tsv, .npy or .mtx")
    add("--out-covariance", **file, help="its inverse")
    add("--out-weights", **file, help="the matrix of edge weights")
    add("--plot", **file, help="the network as .png, .pdf, .svg or .jpg")
    add("--plot-heatmap", **file, help="the precision matrix")
    add("--plot-path", **file, help="the edges' weights along the grid")
    add("--plot-criterion", **file, help="the criterion and its choice")
    add("--plot-stability", **file, help="how often subsamples have each edge")
    add("--layout", choices=("spring", "circle"), default="spring", help="(default: spring)")
    add("--group-pattern", type=_pattern, metavar="REGEX", help="colour nodes by part of the name")
    add("--quiet", action="store_true", help="print no summary")


def _criterion(text: str) -> str:
    from ..selection import CRITERIA

    if text.lower() not in CRITERIA:
        raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(CRITERIA)}")
    return text.lower()


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not like 0.5,0.2,0.1") from None


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(f"{text!r} is no regular expression: {error}") from None


def run(args: argparse.Namespace) -> int:
    """Read, fit and write. Return the exit status."""
    # These load the solvers, which --help and a mistyped option should not wait for.
    from ..io.writers import write_edges
    from . import models, outputs

    value = models.fixed_value(args)
    outputs.check(args, selecting=value is None)
    source = load(args)
    groups = outputs.node_groups(args.group_pattern, source)
    problem = models.pose(args, source)
    if value is None:
        chosen = models.choose(problem, args)
        fit, value = chosen.fit, chosen.value
    else:
        chosen, fit = None, problem.model(problem.given, value)

    written = outputs.write_files(args, problem, fit, chosen)
    try:
        written += outputs.draw_figures(args, problem, fit, value, chosen, groups)
    finally:  # A figure that fails must not cost the edges.
        if not args.out or "-" in args.out:
            write_edges(fit, sys.stdout)
            sys.stdout.flush()
    if not args.quiet:
        print(outputs.summary(problem, fit, value, chosen, written), file=sys.stderr)
    return 0 if fit.converged else 1
