"""One frame's order of layers, with its priorities and failed checks."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._io import figures
from .._io.files import Writer
from .._io.inputs import Name


def _one_frame(result: Any, frame: int) -> list[NDArray[Any]]:
    if result.priorities is None:
        raise ValueError("this result has no history to plot: decode with history=True")
    shape = result.trace.shape[:-1]
    if not 0 <= frame < math.prod(shape):
        raise ValueError(f"frame={frame} is not allowed: the result has {math.prod(shape)} frames")
    index = np.unravel_index(frame, shape) if shape else ()
    return [field[index] for field in (result.trace, result.priorities, result.failed_checks)]


def plot_history(result: Any, frame: int, path: Name | None, size_name: str | None) -> Any:
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    (trace, priorities, failed_checks), layers = _one_frame(result, frame), result.layers
    size = None if size_name is None else figures.parse_size(size_name)
    steps = np.flatnonzero(trace >= 0)
    width, height = size or (9, 5.5)
    with figures.style(size), Writer() as writer:
        outputs = [] if path is None else [writer.claim(figures.checked_name(path, "path"))]
        figure = Figure(figsize=(width, height or min(0.9 * width, 4)), layout="constrained")
        shape: Any = {"height_ratios": (2.5, 1)}
        above, below = figure.subplots(2, sharex=True, gridspec_kw=shape)
        image = above.imshow(
            priorities[steps].T,
            cmap="Blues",
            vmin=0,
            vmax=0.5,
            alpha=0.75,
            origin="lower",
            aspect="auto",
            interpolation="nearest",
        )
        rows = {number: row for row, number in enumerate(layers)}
        dots = {"color": "black", "markersize": 2 if size else 4, "markeredgewidth": 0}
        above.plot(steps, [rows[number] for number in trace[steps]], "o", **dots)
        above.set_ylabel("Layer (dots: updated)")
        above.yaxis.set_major_locator(MaxNLocator(integer=True))
        numbers = dict(enumerate(map(str, layers)))
        above.yaxis.set_major_formatter(FuncFormatter(lambda row, _: numbers.get(row, "")))
        figure.colorbar(image, ax=above, label="Priority after the update", pad=0.01)
        below.plot(steps, failed_checks[steps], color="black", drawstyle="steps-mid")
        below.set(xlabel="Step", ylabel="Failed checks", ylim=(0, None))
        below.grid(color="0.85")
        for end in steps[len(layers) :: len(layers)]:
            for axes in (above, below):
                axes.axvline(end - 0.5, color="0.3", linewidth=0.6, linestyle=":")
        figure.align_ylabels((above, below))
        figures.write(figure, size, outputs)
    return figure
