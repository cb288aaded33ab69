"""The colours that every figure shares, and the way to a new figure."""

from __future__ import annotations

from collections.abc import Iterable
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's palette, whose colours stay apart under every common colour blindness.
POSITIVE = "#0072B2"
NEGATIVE = "#D55E00"
PALETTE = ("#E69F00", "#56B4E9", "#009E73", "#CC79A7", "#F0E442", POSITIVE, NEGATIVE)
INK = "#222222"
MUTED = "#8A8A8A"

_LONGEST_LABEL = 32


def pyplot() -> ModuleType:
    """Return matplotlib.pyplot, or say how to get it."""
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(
            "Figures need matplotlib, which comes with pyglasso's `plot` extra."
        ) from error
    return pyplot


def axes(ax: Axes | None, size: tuple[float, float] = (6.4, 4.2)) -> Axes:
    """Return `ax`, or else the Axes of a new figure of this size in inches."""
    if ax is None:
        ax = pyplot().figure(figsize=size, layout="constrained").add_subplot()
    return ax


def size_in_points(ax: Axes) -> tuple[float, float]:
    """Return the width and height of an Axes."""
    box = ax.get_window_extent()
    return 72 * box.width / ax.figure.dpi, 72 * box.height / ax.figure.dpi


def plain(label: Any) -> str:
    """Return a label on one short line, escaped so that matplotlib does not take it for TeX."""
    text = " ".join(str(label).split())
    if len(text) > _LONGEST_LABEL:
        half = _LONGEST_LABEL // 2
        text = f"{text[:half]}…{text[1 - half :]}"
    return text.replace("$", r"\$")


def pair_label(ends: Iterable[Any]) -> str:
    """Return the label of the edge between two variables."""
    return " \N{EN DASH} ".join(map(plain, ends))


def label_axes(ax: Axes, x: str, y: str) -> None:
    """Name the two axes of a chart and drop the rest of its frame."""
    ax.set(xlabel=x, ylabel=y)
    ax.spines[["top", "right"]].set_visible(False)


def finish(
    ax: Axes, x: str, y: str, title: str | None, note: str | None = None, **place: Any
) -> None:
    """Name the axes, and add the title and whatever legend there is."""
    label_axes(ax, x, y)
    if note or ax.get_legend_handles_labels()[0]:
        ax.legend(title=note, fontsize=8, title_fontsize=8, edgecolor="none", **place)
    if title is not None:
        ax.set_title(title)
