"""The frame of a plot, for a screen or for print: its size, fonts, title, legend and files."""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from .files import Output
from .inputs import Name

# In inches, from the IEEEtran class.
_NAMED_WIDTHS = {"ieee-column": 3.5, "ieee-page": 7.16}
_UNITS_IN_AN_INCH = {"in": 1, "cm": 2.54, "mm": 25.4, "pt": 72}
_SIZE = re.compile(r"(\d*\.?\d+)(in|cm|mm|pt)?(?:[x×](\d*\.?\d+)(in|cm|mm|pt)?)?")
_MIN_INCHES, _MAX_INCHES = 1.5, 20
_SUFFIXES = (".png", ".svg", ".pdf")
_NARROWEST_PANEL = 2.2
_CORNERS = ("lower left", "upper right", "upper left", "lower right")
Legend = Sequence[tuple[str, dict[str, Any]]]

# Type 42 is TrueType, where Matplotlib would write the Type 3 fonts that journals refuse.
_STYLE = {
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "pdf.fonttype": 42,
    "pdf.use14corefonts": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "nr-ldpc",
    "lines.markersize": 5,
    "lines.linewidth": 1.2,
}
# STIX comes with Matplotlib, and matches the Times of most journals.
_PRINT_STYLE = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 8,
    "figure.titlesize": 8,
    "svg.fonttype": "path",
    "savefig.bbox": "standard",
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.7,
    "lines.linewidth": 0.9,
    "axes.linewidth": 0.6,
    "grid.linewidth": 0.5,
    "legend.labelspacing": 0.25,
    "legend.columnspacing": 1,
    "legend.handletextpad": 0.5,
}


class Size(NamedTuple):
    """In inches. Without a height, the plot takes as much as it needs."""

    width: float
    height: float | None = None


def parse_size(size: str) -> Size:
    text = "".join(size.lower().split())
    if text in _NAMED_WIDTHS:
        return Size(_NAMED_WIDTHS[text])
    inches = []
    if found := _SIZE.fullmatch(text):
        width, width_unit, height, height_unit = found.groups()
        sides = [(width, width_unit or height_unit), (height, height_unit or width_unit)]
        inches = [float(side) / _UNITS_IN_AN_INCH[unit or "in"] for side, unit in sides if side]
    if not inches or not all(_MIN_INCHES <= side <= _MAX_INCHES for side in inches):
        raise ValueError(
            f"size={size!r} is not allowed: it must be {', '.join(_NAMED_WIDTHS)}, a width such as "
            f"88mm, or both sides such as 3.5x2.6in, from {_MIN_INCHES} to {_MAX_INCHES} inches"
        )
    return Size(*inches)


def checked_name(plot: Name, argument: str = "plot") -> Name:
    if not str(plot).lower().endswith(_SUFFIXES):
        raise ValueError(
            f"{argument}={str(plot)!r} is not allowed: "
            f"it must be a file name that ends in one of {', '.join(_SUFFIXES)}"
        )
    return plot


def style(size: Size | None) -> Any:
    """A context to draw and write in."""
    import matplotlib

    settings: Any = _STYLE | (_PRINT_STYLE if size else {})
    return matplotlib.rc_context(settings)


def new_figure(size: Size | None, panels: int, x_label: str) -> tuple[Any, list[Any]]:
    """The panels stand side by side, or in a narrow figure above each other."""
    from matplotlib.figure import Figure

    is_stacked = size is not None and panels > 1 and size.width / panels < _NARROWEST_PANEL
    if size is None:
        figure = Figure(figsize=(1.5 + 5 * panels, 4.8))
    else:
        stacked = size.width * (0.25 + 0.5 * panels)
        height = size.height or (stacked if is_stacked else 0.7 * size.width / panels + 0.15)
        figure = Figure(figsize=(size.width, height), layout="constrained")
    shape = (panels, 1) if is_stacked else (1, panels)
    row = list(figure.subplots(*shape, squeeze=False, sharex=is_stacked).flat)
    for axes in row[-1:] if is_stacked else row:
        axes.set_xlabel(x_label)
    return figure, row


def _text(text: str, width: int) -> dict[str, Any]:
    """Mathtext between dollar signs, if all of it is sound. Anything else is shown as typed."""
    from matplotlib.cbook import is_math_text
    from matplotlib.mathtext import MathTextParser

    if is_math_text(text):
        # A line must not break inside a formula.
        glued = re.sub(r"(?<!\\)\$.*?(?<!\\)\$", lambda found: found[0].replace(" ", "\0"), text)
        hidden = len(re.findall(r"(?<=\\)[a-zA-Z]+|[${}^_]", text)) * 2
        lines = textwrap.wrap(glued, width + hidden, break_long_words=False, break_on_hyphens=False)
        lines = [line.replace("\0", " ") for line in lines]
        try:
            for line in filter(is_math_text, lines):
                MathTextParser("path").parse(line)
            return {"text": "\n".join(lines), "parse_math": True}
        except (ValueError, RecursionError):
            pass
    return {"text": textwrap.fill(text, width, max_lines=4), "parse_math": False}


def _legend(owner: Any, entries: Legend, **place: Any) -> Any:
    from matplotlib.lines import Line2D

    lines = [Line2D([], [], **line_style) for _, line_style in entries]
    legend = owner.legend(lines, ["label"] * len(lines), handlelength=3, **place)
    # Set afterwards, since the legend would drop a label that starts with an underscore.
    for text, (label, _) in zip(legend.get_texts(), entries, strict=True):
        text.set(**_text(label, 32))
    return legend


def _fits_in(axes: Any, legend: Any) -> bool:
    """Whether it lies within the axes, and hides no curve and no error bar."""
    box, frame = legend.get_window_extent().padded(3), axes.get_window_extent().padded(3)
    paths = [line.get_path() for line in axes.lines]
    paths += [path for bars in axes.collections for path in bars.get_paths()]
    return bool(frame.contains(*box.min) and frame.contains(*box.max)) and not any(
        axes.transData.transform_path(path).intersects_bbox(box, filled=False)
        for path in paths
        if len(path.vertices)
    )


def _legend_for_print(figure: Any, size: Size, entries: Legend) -> None:
    """In an empty corner if there is one, and otherwise below."""
    figure.draw_without_rendering()
    for axes in figure.axes:
        for corner in _CORNERS:
            legend = _legend(axes, entries, loc=corner, framealpha=1, fancybox=False)
            legend.set_in_layout(False)
            legend.get_frame().set_linewidth(0.5)
            if _fits_in(axes, legend):
                return
            legend.remove()
    for columns in range(min(len(entries), math.ceil(size.width)), 0, -1):
        place = {"loc": "lower center", "borderaxespad": 0, "frameon": False}
        legend = _legend(figure, entries, ncol=columns, **place)
        width, height = legend.get_window_extent().size / figure.dpi
        if width <= size.width or columns == 1:
            break
        legend.remove()
    total = size.height or figure.get_figheight() + height
    if total - height < 1 or width > size.width:
        raise ValueError(
            f"the legend takes {width:.1f} by {height:.1f} inches, which leaves the plot no room: "
            "choose a larger size, or only a width"
        )
    figure.set_figheight(total)
    figure.get_layout_engine().set(rect=(0, height / total, 1, 1 - height / total))


def finish(figure: Any, size: Size | None, legend: Legend, title: str) -> None:
    if title:
        place = {} if size else {"y": 0.9, "va": "bottom"}
        figure.suptitle("", **place).set(**_text(title, int(17 * size.width) if size else 70))
    if size:
        figure.align_ylabels()
        _legend_for_print(figure, size, legend)
        return
    # Beside the axes, the legend hides no curve however many there are.
    beside = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "frameon": False}
    _legend(figure.axes[-1], legend, ncol=1 + (len(legend) - 1) // 20, **beside)


def write(figure: Any, size: Size | None, outputs: Sequence[Output]) -> None:
    """A figure for print keeps its size exactly. Files have no date, so that they repeat."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    frame: dict[str, Any] = {"dpi": 600} if size else {"dpi": 110, "bbox_inches": "tight"}
    for output in outputs:
        kind = str(output.name).rpartition(".")[2].lower()
        with output.open(seekable=True) as file:
            figure.savefig(file, format=kind, metadata=undated.get(kind), **frame)
