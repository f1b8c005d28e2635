"""What the figures share."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._utils._messages import printable


def new_axes(axes: Axes | None, width: float, height: float) -> tuple[Figure, Axes]:
    """Use the user's axes, or make a figure of this size in inches."""
    if axes is None:
        return plt.subplots(figsize=(width, height), layout="constrained")
    figure: Any = axes.figure
    return figure, axes


def literal(text: object) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    return "\n".join(map(printable, str(text).split("\n"))).replace("$", r"\$")


def add_legend(axes: Axes, handles: list[Any], labels: list[Any]) -> None:
    """Put a legend beside the axes, with every label as it was written."""
    # Labels are set afterwards, since a legend drops those with a leading "_".
    legend = axes.legend(
        handles,
        ["label"] * len(handles),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(literal(label))
