"""Run the vignettes, and bring their printed output and figures up to date.

python vignettes/run.py [NAME.md ...]
"""

import contextlib
import io
import re
import sys
from pathlib import Path

import matplotlib

FOLDER = Path(__file__).resolve().parent
NEEDS_R = "<!-- needs R -->\n"
# A block of code, perhaps marked as needing R, and the block of its output if it prints any.
BLOCK = re.compile(
    rf"(?P<source>(?P<r>{NEEDS_R})?```python\n(?P<code>.*?)```\n)(\n```text\n.*?```\n)?", re.DOTALL
)


def pages() -> list[Path]:
    """Return the vignettes."""
    return sorted(page for page in FOLDER.glob("*.md") if page.name != "README.md")


def executed(page: Path, figures: Path, *, with_r: bool) -> str:
    """Return a page with what its code prints now. The code runs in the folder `figures`."""
    matplotlib.use("agg")
    from matplotlib import pyplot

    variables: dict[str, object] = {}

    def run(block: re.Match[str]) -> str:
        if block["r"] and not with_r:
            return block[0]
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(block["code"], page.name, "exec"), variables)
        pyplot.close("all")
        output = re.sub(r" +\n", "\n", printed.getvalue())
        return block["source"] + (f"\n```text\n{output}```\n" if output else "")

    text = page.read_text(encoding="utf-8")
    with contextlib.chdir(figures):
        return BLOCK.sub(run, text)


if __name__ == "__main__":
    import r_bridge

    has_r = bool(r_bridge.available("glasso")["glasso"])
    for path in [Path(name).resolve() for name in sys.argv[1:]] or pages():
        path.write_text(executed(path, FOLDER / "figures", with_r=has_r), encoding="utf-8")
