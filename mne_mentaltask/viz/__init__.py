"""Figures, and the HTML report of a comparison."""

from ._comparison import plot_comparison, plot_confusion, plot_decision_time
from ._published import plot_published
from ._report import make_report
from ._signals import plot_blink_removal, plot_task_spectra

__all__ = [
    "make_report",
    "plot_blink_removal",
    "plot_comparison",
    "plot_confusion",
    "plot_decision_time",
    "plot_published",
    "plot_task_spectra",
]
