"""Figures, and the HTML report of a comparison."""

from ._comparison import plot_comparison, plot_confusion, plot_decision_time, plot_study
from ._confounds import plot_confounds
from ._decoder import plot_band_weights, plot_patterns
from ._grid import plot_grid
from ._published import plot_published
from ._report import make_report, make_study_report
from ._signals import plot_blink_removal, plot_task_spectra

__all__ = [
    "make_report",
    "make_study_report",
    "plot_band_weights",
    "plot_blink_removal",
    "plot_comparison",
    "plot_confounds",
    "plot_confusion",
    "plot_decision_time",
    "plot_grid",
    "plot_patterns",
    "plot_published",
    "plot_study",
    "plot_task_spectra",
]
