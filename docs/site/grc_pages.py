"""A page for each block of GNU Radio Companion, and what its help lacks."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from pages import escaped, first_sentence, table, toctree, write_page

Block = dict[str, Any]


def _gaps(block: Block) -> Iterator[str]:
    """The help must name each parameter by its label, and each port that has a name."""
    labels = [parameter["label"].partition(" (")[0] for parameter in block["parameters"]]
    ports = [*block.get("inputs", []), *block.get("outputs", [])]
    for name in [*labels, *(port.get("label") or port.get("id") for port in ports)]:
        if name and not re.search(rf"\b{re.escape(name)}\b", block.get("documentation", "")):
            yield f"{block['id']}: its documentation does not mention {name}"


def _parameter_row(parameter: dict[str, Any]) -> list[str]:
    options = parameter.get("options", [])
    labels = dict(zip(options, parameter.get("option_labels", options), strict=True))
    choices = [f"{label} = {value}" if label != value else value for value, label in labels.items()]
    cells = parameter["label"], parameter["id"], parameter["default"], "; ".join(map(str, choices))
    return [escaped(str(cell)) for cell in cells]


def _page(block: Block) -> list[str]:
    help_text = escaped(block.get("documentation", ""))
    [made] = set(re.findall(r"nr_ldpc\.(\w+)\(", str(block["templates"])))
    return [
        f"# {block['label']}",
        f"Its id is `{block['id']}`. In Python it is [`{made}`](../python/{made}.rst).",
        re.sub(r"^[^.:\n]{1,60}:(?= )", r"**\g<0>**", help_text, flags=re.MULTILINE),
        "## Parameters",
        "A .grc file holds the id of a parameter, and the value that follows a choice's label.",
        table(["parameter", "id", "default", "choices"], map(_parameter_row, block["parameters"])),
    ]


def write(folder: Path, installed: Path) -> list[str]:
    files = installed.glob("*nr_ldpc*.block.yml")
    blocks = [yaml.safe_load(file.read_text(encoding="utf-8")) for file in files]
    blocks.sort(key=lambda block: (block["category"], block["label"]))
    categories: dict[str, list[list[str]]] = {}
    for block in blocks:
        write_page(folder / f"{block['id']}.md", *_page(block))
        summary = escaped(first_sentence(block.get("documentation", "")))
        row = [f"[{block['label']}]({block['id']}.md)", summary]
        categories.setdefault(re.sub(r"[][]", "", block["category"]), []).append(row)

    index = [
        "# GRC blocks",
        "These are the blocks in GNU Radio Companion, by their place in its list. The "
        "Documentation tab of each block shows the same help.",
        toctree(block["id"] for block in blocks),
    ]
    for category, rows in categories.items():
        index += [f"## {category}", table(["block", "summary"], rows)]
    write_page(folder / "index.md", *index)
    gaps = [gap for block in blocks for gap in _gaps(block)]
    return gaps if blocks else [f"there are no blocks in {installed}"]
