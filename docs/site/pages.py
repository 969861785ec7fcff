"""Pieces of the pages that Sphinx reads."""

import re
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def write_page(path: Path, *paragraphs: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")


def write_rst_page(path: Path, title: str, *paragraphs: str) -> None:
    """For autodoc and Breathe, which write reStructuredText."""
    write_page(path, f"{title}\n{'=' * len(title)}", *paragraphs)


def escaped(text: str) -> str:
    """Plain text as Markdown."""
    return re.sub(r"[\\`*_<>\[\]|]", r"\\\g<0>", text)


def first_sentence(text: str) -> str:
    return re.split(r"(?<=\.) (?=[A-Z])", " ".join(text.split("\n\n")[0].split()))[0]


def table(heads: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    heads = list(heads)
    return "\n".join(f"| {' | '.join(row)} |" for row in [heads, ["---"] * len(heads), *rows])


def toctree(names: Iterable[str], caption: str = "") -> str:
    """Puts pages into the sidebar, and shows nothing on its own page."""
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["", "```{toctree}", *options, "", *names, "```", ""])
