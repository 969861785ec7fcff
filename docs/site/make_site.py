"""Builds the manual and the API reference into a site. It fails on a gap or a broken link."""

import argparse
import shutil
import sys
from pathlib import Path

import cpp_pages
import grc_pages
import manual_pages
import python_pages
from pages import toctree
from sphinx.cmd.build import build_main


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("blocks", type=Path, help="the folder of the installed GRC blocks")
    parser.add_argument("site", type=Path, help="the folder to write, which is emptied first")
    arguments = parser.parse_args()
    site = arguments.site.resolve()
    work = site.with_name(f"{site.name}-work")
    source, xml = work / "source", work / "xml"
    for folder in (site, work):
        shutil.rmtree(folder, ignore_errors=True)

    manual_pages.write(source)
    gaps = [
        *grc_pages.write(source / "api/grc", arguments.blocks),
        *python_pages.write(source / "api/python"),
        *cpp_pages.write(source / "api/cpp", xml),
    ]
    with open(source / "index.md", "a", encoding="utf-8") as index:
        parts = [f"api/{part}/index" for part in ("grc", "python", "cpp")]
        index.write(toctree(parts, caption="API reference"))

    # With -W, a link or an anchor that leads nowhere fails the build.
    flags = ["-q", "-W", "-j", "auto", "-c", Path(__file__).parent, "-d", work / "doctrees"]
    flags += ["-D", f"breathe_projects.gr-nr_ldpc={xml}"]
    status = build_main([*map(str, flags), str(source), str(site)])
    for gap in gaps:
        print(f"docs: {gap}", file=sys.stderr)
    if status or gaps:
        return 1
    print(site / "index.html")
    return 0


if __name__ == "__main__":
    sys.exit(main())
