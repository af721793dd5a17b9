"""The look that all plots share, and their form in a page."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

INK = "#1c2833"
MUTED = "#5d6d7e"
RULE = "#dfe4e8"
WIDTH = 9.4
"""Of a full-width figure, inches."""
DASHED: dict[str, Any] = {"linewidth": 0.8, "linestyle": (0, (4, 3))}
"""Of a line that marks a limit."""

_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#7b4fa3", "#56b4e9", "#cc79a7", "#7f7f3f")
"""After Okabe and Ito's colours, which colour-blind readers can tell apart."""
_SETTINGS: Any = {
    "font.size": 9.5,
    "text.color": INK,
    "text.parse_math": False,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "grid.color": RULE,
    "grid.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "lines.linewidth": 1.3,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "moortwin",
    "font.sans-serif": ["Helvetica", "Arial", "DejaVu Sans"],
    "timezone": "UTC",
}


def line_colour(index: int) -> str:
    """The colour of a floater's line in every plot."""
    return _PALETTE[index % len(_PALETTE)]


def new_figure(height: float, rows: int, columns: int, **options: Any) -> tuple[Figure, list[Axes]]:
    """Fixed margins leave room for a legend on top; measuring the text would double the time."""
    figure = Figure(figsize=(WIDTH, height))
    figure.subplots_adjust(left=0.095, right=0.985, bottom=0.5 / height, top=1 - 0.6 / height, hspace=0.3)
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def legend_on_top(figure: Figure, axes: Axes) -> None:
    """The legend of one plot, over the whole figure."""
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="upper center", ncols=8, borderaxespad=0, columnspacing=1.2, handlelength=1.4)


def plain_numbers() -> ticker.Formatter:
    """Tick labels with no exponent set apart."""
    return ticker.FuncFormatter(lambda value, _: f"{value:.3g}" if abs(value) < 1e3 else f"{value:,.0f}")


def logarithmic_ticks(axis: Axis, labels: ticker.Formatter) -> None:
    """Ticks at 1, 2 and 5 times each power of ten, and no others."""
    axis.set(major_locator=ticker.LogLocator(subs=(1, 2, 5)), minor_locator=ticker.NullLocator())
    axis.set_major_formatter(labels)


@contextmanager
def plot_style() -> Iterator[None]:
    """Draw in the report's style. The browser sets the text, so it has the glyphs that Matplotlib lacks."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def as_data_address(figure: Figure) -> str:
    """A figure as SVG inside an address, for an `img` element."""
    image = io.BytesIO()
    figure.savefig(image, format="svg", dpi=160, metadata={"Date": None, "Creator": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
