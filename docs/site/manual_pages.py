"""Copies the README and the manual, with a page for each source file that they link to."""

import os
import re
import shutil
from pathlib import Path

from pages import ROOT, escaped, toctree, write_page

CONTENTS = ROOT / "docs/README.md"
MANUAL = [ROOT / "README.md", *sorted(CONTENTS.parent.glob("*.md"))]
# The path of a relative link, without its anchor.
_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")
_LANGUAGES = {".py": "python", ".cc": "cpp", ".h": "cpp", ".yml": "yaml", ".grc": "yaml"}
_IMAGES = (".png", ".svg", ".jpg")
# Such a page is reached by its links alone.
_ASIDE = "---\norphan: true\nnosearch: true\n---"


def _place(file: Path) -> Path:
    """Where a file or a folder of the checkout is shown, relative to the site's sources."""
    name = file.relative_to(ROOT)
    if file == MANUAL[0]:
        return Path("index.md")
    if file in MANUAL or file.suffix in _IMAGES:
        return name
    return Path("files", f"{name}.md")


def _relinked(text: str, folder: Path, page: Path, source: Path) -> str:
    """Text from a folder of the checkout, as it must stand in a page of the site."""

    def new_path(link: re.Match[str]) -> str:
        target = (folder / link[0]).resolve()
        if not target.exists() or ROOT not in target.parents:
            return link[0]  # Sphinx reports it.
        _copy(target, source)
        return Path(os.path.relpath(source / _place(target), page.parent)).as_posix()

    return _LINK.sub(new_path, text)


def _copy(file: Path, source: Path) -> None:
    page, title = source / _place(file), f"# {escaped(file.relative_to(ROOT).as_posix())}"
    if page.exists():
        return
    write_page(page)  # Pages link to each other.
    if file.suffix in _IMAGES:
        shutil.copyfile(file, page)
    elif file.is_dir():
        names = sorted(path.name for path in file.glob("[!._]*"))
        links = "\n".join(f"- [{escaped(name)}]({name})" for name in names)
        write_page(page, _ASIDE, title, _relinked(links, file, page, source))
    elif file.suffix == ".md":
        text = _relinked(file.read_text(encoding="utf-8"), file.parent, page, source)
        write_page(page, *([text] if file in MANUAL else [_ASIDE, text]))
    else:
        content, path = file.read_bytes(), os.path.relpath(file, page.parent)
        shown = "" if b"\0" in content else content.decode(errors="replace")
        listing = f"`````{_LANGUAGES.get(file.suffix, 'text')}\n{shown}`````"
        write_page(page, _ASIDE, title, f"{{download}}`Download this file <{path}>`", listing)


def _navigation() -> str:
    """A part for each heading of the contents. The first link of each row or item is a page."""
    trees, listed = [toctree(["Contents <docs/README>"])], {MANUAL[0], CONTENTS}
    for part in re.split(r"^## ", CONTENTS.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
        caption, *lines = part.splitlines()
        names = []
        for line in lines:
            link = re.match(r"(?:[|*-]|\d+\.) .*?\[(.+?)\]\(([^)#]*)", line)
            file = link and (CONTENTS.parent / link[2]).resolve()
            if link and file in MANUAL and file not in listed:
                listed.add(file)
                names.append(f"{link[1].replace('`', '')} <docs/{file.stem}>")
        trees.append(toctree(names, caption))
    return "".join(trees)


def write(source: Path) -> None:
    for file in MANUAL:
        _copy(file, source)
    with open(source / "index.md", "a", encoding="utf-8") as index:
        index.write(_navigation())
