"""Sphinx settings."""

import logging
import re
import warnings

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

import mne_mentaltask

project = "mne-mentaltask"
copyright = "the mne-mentaltask contributors"
toc_object_entries_show_parents = "hide"
release = mne_mentaltask.__version__

extensions = [
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.intersphinx",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build"]
html_theme = "pydata_sphinx_theme"
html_title = project
html_show_sourcelink = False
html_sidebars = {"**": []}
html_theme_options = {
    "header_links_before_dropdown": 8,
    "secondary_sidebar_items": ["page-toc"],
}
html_math_renderer = "mathml"
html_static_path = ["_static"]
html_css_files = ["math.css"]
templates_path = ["_templates"]

autodoc_typehints = "none"
autodoc_member_order = "bysource"
# Some file systems would take these functions' pages for those of their classes.
autosummary_filename_map = {
    f"mne_mentaltask.{name}": f"mne_mentaltask.{name}-function"
    for name in (
        *("features.aapp", "features.aar", "features.periodogram", "features.tdp"),
        "preprocessing.sobi",
    )
}
numpydoc_show_class_members = False

sphinx_gallery_conf = {
    "examples_dirs": "../tutorials",
    "gallery_dirs": "auto_tutorials",
    "within_subsection_order": "FileNameSortKey",
    "abort_on_example_error": True,
    "remove_config_comments": True,
    "download_all_examples": False,
    "write_computation_times": False,
}
warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")

intersphinx_mapping = {
    "matplotlib": ("https://matplotlib.org/stable", None),
    "mne": ("https://mne.tools/stable", None),
    "pandas": ("https://pandas.pydata.org/docs", None),
    "scipy": ("https://docs.scipy.org/doc/scipy", None),
    "sklearn": ("https://scikit-learn.org/stable", None),
}
intersphinx_timeout = 5
# With no network, links to other projects stay plain text. Our own must resolve.
nitpicky = True
nitpick_ignore_regex = [("py:.*", rf"({'|'.join([*intersphinx_mapping, 'abc'])})\..*")]
logging.getLogger("sphinx.sphinx.ext.intersphinx").addFilter(
    lambda record: "failed to reach any of the inventories" not in record.getMessage()
)


def drop_progress_bars(app, name, source):
    """Keep each redrawing of a bar out of the tutorials' output."""
    if name.startswith("auto_tutorials/"):
        source[0] = re.sub(r"(?m)^.*\d%\|.*\n", "", source[0])


def setup(app):
    """Write formulas as MathML, which browsers show with no script and no network."""
    app.connect("source-read", drop_progress_bars)

    def visit(writer, node):
        is_block = isinstance(node, nodes.math_block)
        markup = tex2mathml(node.astext(), is_block)
        writer.body.append(f"<p>{markup}</p>" if is_block else markup)
        raise nodes.SkipNode

    app.add_html_math_renderer("mathml", (visit, None), (visit, None))
