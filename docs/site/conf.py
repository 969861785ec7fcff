"""Sphinx's settings. make_site.py writes the pages that it reads."""

from typing import Any

from gnuradio import nr_ldpc

project = "gr-nr_ldpc"
release = nr_ldpc.__version__
extensions = ["breathe", "myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

html_theme = "furo"
html_title = f"{project} {release}"
html_copy_source = html_show_copyright = html_show_sphinx = False
highlight_language = "text"
smartquotes_action = "D"  # Quotes stay straight, since most are those of Python's strings.
maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

myst_heading_anchors = 6

# A name in backticks is code, and a link if the reference has it.
default_role = "py:obj"
add_module_names = False
autodoc_member_order = "groupwise"
autodoc_typehints = "none"  # The docstrings give types and shapes in words.
napoleon_attr_annotations = False
napoleon_use_ivar = True
napoleon_use_rtype = False

breathe_default_project = project
breathe_domain_by_extension = {"h": "cpp"}


def _without_self(*event: Any) -> tuple[str, None] | None:
    """pybind11 shows `self` in a method's signature, with the name of a private class."""
    *_, signature, _returned = event
    if not signature or not signature.startswith("(self"):
        return None
    return "(" + (signature.partition(", ")[2] or ")"), None


def setup(app: Any) -> None:
    app.connect("autodoc-process-signature", _without_self)
