"""A page for each public header, and what its comments lack."""

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pages import ROOT, table, toctree, write_page, write_rst_page

HEADERS = ROOT / "include/gnuradio/nr_ldpc"


@dataclass(order=True)
class Declaration:
    header: str
    line: int
    name: str
    kind: str
    is_member: bool
    xml: Element = field(compare=False)


def _run_doxygen(xml: Path) -> bool:
    settings = Path(__file__).with_name("Doxyfile").read_text()
    settings += f'INPUT = "{HEADERS}"\nXML_OUTPUT = "{xml}"\n'
    settings += f'STRIP_FROM_PATH = "{HEADERS}"\nSTRIP_FROM_INC_PATH = "{ROOT / "include"}"\n'
    return subprocess.run(["doxygen", "-"], input=settings, text=True).returncode == 0


def _text(item: Element, path: str) -> str:
    return "".join(piece for part in item.iterfind(path) for piece in part.itertext()).strip()


def _declarations(xml: Path) -> Iterator[Declaration]:
    """Doxygen writes a file for each class, namespace and header."""
    for file in xml.glob("*.xml"):
        for scope in ElementTree.parse(file).iterfind("compounddef"):
            scope_name = _text(scope, "compoundname")
            is_class = scope.get("kind") in ("class", "struct")
            prefix = "" if scope.get("kind") == "file" else f"{scope_name}::"
            found = {item: prefix + _text(item, "name") for item in scope.iter("memberdef")}
            if is_class:
                found[scope] = scope_name
            for item, name in found.items():
                if item.get("prot") != "private" and item.get("kind") != "friend":
                    [where] = item.findall("location")
                    header, line = where.attrib["file"], int(where.attrib["line"])
                    is_member = is_class and item is not scope
                    yield Declaration(header, line, name, item.attrib["kind"], is_member, item)


def _lacks(declaration: Declaration) -> Iterator[str]:
    item = declaration.xml
    if not (text := _text(item, "briefdescription") + _text(item, "detaileddescription")):
        yield "comment"
        return
    if declaration.kind == "class" and not _text(item, "detaileddescription//programlisting"):
        yield "example between @code and @endcode"
    listed = [name.text for name in item.iterfind("detaileddescription//parametername")]
    for name in item.iterfind("param/declname"):
        if name.text not in listed:
            yield f"@param {name.text}"
    has_result = declaration.kind == "function" and _text(item, "type") not in ("", "void")
    is_explained = _text(item, "detaileddescription//simplesect[@kind='return']")
    if has_result and not is_explained and not text.startswith("Returns"):
        yield "@return"


def _directive(declaration: Declaration) -> str:
    directive = f".. doxygen{declaration.kind}:: {declaration.name}"
    if declaration.kind == "function":  # The types tell overloads apart.
        types = [_text(parameter, "type") for parameter in declaration.xml.iterfind("param")]
        return f"{directive}({', '.join(types)})"
    return f"{directive}\n   :members:" if declaration.kind in ("class", "struct") else directive


def write(folder: Path, xml: Path) -> list[str]:
    gaps = [] if _run_doxygen(xml) else ["Doxygen found the faults that it lists above"]
    contents: dict[str, list[Declaration]] = {}
    for found in sorted(_declarations(xml)):
        gaps += [f"{found.header}:{found.line}: {found.name} has no {it}" for it in _lacks(found)]
        if not found.is_member:
            contents.setdefault(found.header, []).append(found)

    rows = []
    for header, declarations in contents.items():
        write_rst_page(
            folder / f"{header}.rst",
            header,
            ".. highlight:: cpp",
            f".. code-block:: cpp\n\n   #include <gnuradio/nr_ldpc/{header}>",
            f".. doxygenfile:: {header}\n   :sections: briefdescription detaileddescription",
            *map(_directive, declarations),
        )
        names = dict.fromkeys(f"`{found.name.split('::')[-1]}`" for found in declarations)
        rows.append([f"[{header}]({header}.rst)", ", ".join(names)])
    write_page(
        folder / "index.md",
        "# C++",
        "These are the headers in `gnuradio/nr_ldpc`, whose namespace is `gr::nr_ldpc`. A bad "
        "argument throws `std::invalid_argument`. The message names the parameter, its value and "
        "what is allowed.",
        table(["header", "declares"], rows),
        toctree(contents),
    )
    return gaps
