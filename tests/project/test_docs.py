"""The manual's code runs, and its links lead somewhere."""

import pydoc
import re
from pathlib import Path

import pytest
from flowgraphs import run_python
from gnuradio import nr_ldpc

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INDEX = ROOT / "docs/README.md"


def python_in(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def parts():
    """The pages under each heading of the index. A line's first link names its page."""
    found = {}
    for part in INDEX.read_text().split("\n## ")[1:]:
        names = re.findall(r"^.*?\]\(([^)]*)\)", part, re.MULTILINE)
        found[part.splitlines()[0]] = [INDEX.parent / name for name in names]
    return found


@pytest.mark.parametrize("page", list(filter(python_in, PAGES)), ids=lambda page: page.name)
def test_the_python_of_a_page_runs_from_top_to_bottom(page, tmp_path):
    run_python(tmp_path, "-c", "\n".join(python_in(page)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_index_has_four_parts():
    assert [*parts()] == ["First steps", "Guides", "Reference", "Measurements and design"]


def test_the_index_lists_every_page_once():
    listed = [page for pages in parts().values() for page in pages]
    assert sorted(listed) == [page for page in PAGES[1:] if page != INDEX]


def test_what_a_newcomer_reads_stays_short():
    pages = [PAGES[0], *parts()["First steps"], *parts()["Guides"]]
    assert sum(len(page.read_text().split()) for page in pages) < 16_000


def test_dir_and_help_list_the_blocks():
    assert {"decoder_fb", "burst_receiver", "Decoder"} <= set(dir(nr_ldpc))
    assert "class decoder_fb" in pydoc.plain(pydoc.render_doc(nr_ldpc))
