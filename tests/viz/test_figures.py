import base64
import io
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from matplotlib.text import Text

import mne_mentaltask as mt

HOSTILE = "<script>alert(1)</script> $\\oops$"


def words(figure):
    figure.canvas.draw()
    return " ".join(text.get_text() for text in figure.findobj(Text))


@pytest.fixture
def table(windows):
    return mt.evaluation.compare_features(
        windows, [mt.features.AR(), mt.features.TDP(200)]
    )


def test_figures_of_simulated_data_say_so_and_label_their_axes(raw, windows, table):
    scores = pd.DataFrame({"published": [70], "here": [60]}, ["AR"])
    for figure, unit in [
        (mt.viz.plot_comparison(table), "%"),
        (mt.viz.plot_decision_time(table), "(s)"),
        (mt.viz.plot_task_spectra(windows), "Hz"),
        (mt.viz.plot_blink_removal(raw, raw), "µV"),
        (mt.viz.plot_published(scores, mt.data_origin(raw)), "published"),
    ]:
        assert "simulated" in words(figure)
        assert unit in words(figure)


def test_figures_show_the_tables_numbers(table):
    bar = mt.viz.plot_comparison(table).axes[0].patches[0]
    assert bar.get_width() == pytest.approx(100 * table["accuracy"][0])
    line = mt.viz.plot_decision_time(table).axes[0].lines[0]
    assert line.get_ydata() / 100 == pytest.approx(
        table.attrs["accuracy_by_windows"]["AR"]
    )
    image = mt.viz.plot_confusion([[3, 1], [0, 8]], ["a", "b"], "").axes[0].images[0]
    assert np.array_equal(image.get_array(), [[75, 25], [0, 100]])


def test_users_text_stays_text_in_the_report(raw, tmp_path):
    raw.annotations.rename({"baseline": HOSTILE, "counting": "_hidden"})
    windows = mt.make_windows(raw.rename_channels({"C3": "<b>C3"}), 0.5)
    table = mt.evaluation.compare_features(windows, {HOSTILE: mt.features.AR()})
    assert "_hidden" in words(mt.viz.plot_task_spectra(windows))
    report = mt.viz.make_report(
        table, windows, title=HOSTILE, notes=[HOSTILE], blinks=(raw, raw)
    )
    report.save(tmp_path / "report.html", open_browser=False)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<script>alert" not in page
    assert "&lt;script&gt;alert(1)" in page
    assert "&amp;lt;script" not in page
    assert page.count('<img class="figure-img') == 5
    assert not re.search(r'<(script|img|link)[^>]*(src|href)="(?!data:)', page)


@pytest.mark.parametrize("n_tasks", [2, 3, 5])
def test_no_image_of_the_report_is_sheared_or_cut_off(windows, n_tasks):
    windows = windows[list(windows.event_id)[:n_tasks]]
    features = {f"AR({order})": mt.features.AR(order) for order in (2, 4, 6)}
    report = mt.viz.make_report(
        mt.evaluation.compare_features(windows, features), windows
    )
    encoded = re.findall(r'data:image/png;base64,([^"]+)', "".join(report.html))
    assert len(encoded) == 4
    for text in encoded:
        image = imread(io.BytesIO(base64.b64decode(text)))
        assert image[:, [0, -1]].min() == image[[0, -1]].min() == 1  # a white margin


def test_the_report_leads_with_the_verdict_and_shows_the_decoder(windows):
    windows = windows["window < 4"]
    table = mt.evaluation.compare_features(
        windows, [], pipelines=[mt.decoding.TaskDecoder()]
    )
    pages = mt.viz.make_report(table, windows).html
    assert table.attrs["verdict"].capitalize() in pages[0]
    for title in ("What the decoder relies on", "Scalp patterns"):
        assert title in "".join(pages)
    assert "above band" in words(mt.viz.plot_comparison(table))


def test_a_grid_has_its_numbers_and_marks_the_best():
    scores = pd.DataFrame([[50.2, 91.0], [60.0, 70.0]], ["a", HOSTILE], [1, 2])
    axes = mt.viz.plot_grid(scores, "simulated").axes[0]
    assert [text.get_text() for text in axes.texts] == ["50", "91", "60", "70"]
    assert axes.patches[0].get_center() == pytest.approx([1, 0])
    assert "<script>" in words(axes.figure)
