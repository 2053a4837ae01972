"""What makes a figure fit for a paper: its style, its size, its legend, and how it is saved."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox, ScaledTranslation

from converters.figures import MAKER

# All lengths on paper are in points.
INCH, MM = 72.0, 72 / 25.4
TEXT_SIZE, NAME_SIZE = 7.0, 6.0
INK, HAIRLINE = "#1a1a1a", 0.5
PNG_DPI, SCREEN_DPI, _SHOWN_DPI = 600, 200, 130
_MARGIN = 2.0
_SAVING = {
    "svg.fonttype": "none",  # text, where the default is outlines
    "svg.hashsalt": MAKER,  # the ids are random without it
    "pdf.fonttype": 42,  # TrueType. Publishers refuse the default, Type 3
    "ps.fonttype": 42,
    "text.hinting": "no_hinting",  # so that text is equally wide in every format
}
_METADATA: dict[str, dict[str, str | None]] = {
    "svg": {"Creator": MAKER, "Date": None},
    "pdf": {"Creator": MAKER, "CreationDate": None},
    "png": {"Software": MAKER},
}


@contextmanager
def paper_style() -> Iterator[None]:
    """Matplotlib's defaults, whatever the user has set, so that a plan gives the same figure everywhere."""
    with matplotlib.style.context(["default", _SAVING]):
        yield


@contextmanager
def quiet_glyphs() -> Iterator[None]:
    """Matplotlib warns of each missing character each time. `fonts_for` says it once."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing|Matplotlib currently does not support")
        yield


class PaperFigure(Figure):
    """A figure that is saved with real text and without a date. It needs neither pyplot nor a display."""

    def savefig(self, fname: Any, **keywords: Any) -> None:
        suffix = Path(fname).suffix[1:] if isinstance(fname, str | Path) else ""
        format = (keywords.get("format") or suffix).lower()
        if format in _METADATA:
            keywords["metadata"] = _METADATA[format] | (keywords.get("metadata") or {})
        with paper_style(), quiet_glyphs():
            super().savefig(fname, **{"dpi": PNG_DPI} | keywords)

    @property
    def screen_width(self) -> int:
        """In the pixels of a page. That is larger than on paper, since text of 6 points is too small for a screen."""
        return round(self.get_figwidth() * _SHOWN_DPI)

    def on_screen(self) -> bytes:
        """As a PNG."""
        self.savefig(image := io.BytesIO(), format="png", dpi=SCREEN_DPI)
        return image.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """IPython shows other figures only after pyplot has been used."""
        return self.on_screen(), {"width": self.screen_width}


def blank_axes(width: float) -> Axes:
    figure = PaperFigure((width / INCH, width / INCH), SCREEN_DPI)
    FigureCanvasAgg(figure)
    return figure.add_axes((0, 0, 1, 1))


def on_paper(ax: Axes, box: Bbox) -> Bbox:
    """From pixels to points."""
    return Bbox(box.get_points() * INCH / ax.figure.dpi)


def fit_width(ax: Axes) -> None:
    """Narrow the only axes of a figure until their ticks and labels fit beside them."""
    page, margin, left, right = ax.figure.bbox.width, _MARGIN * ax.figure.dpi / INCH, 0.0, 0.0
    for _ in range(2):  # narrower axes may have other ticks
        inner, outer, box = ax.bbox.frozen(), ax.get_tightbbox(bbox_extra_artists=ax.child_axes), ax.get_position()
        left, right = max(left, inner.x0 - outer.x0 + margin), max(right, outer.x1 - inner.x1 + margin)
        ax.set_position((left / page, box.y0, 1 - (left + right) / page, box.height))


def set_height(ax: Axes, height: float, above: float = 0.0, below: float = 0.0) -> None:
    """Give the only axes of a figure this height, with so much room above and below."""
    total, box = below + height + above, ax.get_position()
    ax.figure.set_figheight(total / INCH)
    ax.set_position((box.x0, below / total, box.width, height / total))


def fit_height(ax: Axes) -> None:
    """Lengthen the figure by all that stands above and below its only axes."""
    inner, outer = on_paper(ax, ax.bbox), on_paper(ax, ax.get_tightbbox())
    set_height(ax, inner.height, outer.y1 - inner.y1 + _MARGIN, inner.y0 - outer.y0 + _MARGIN)


def add_legend(ax: Axes, groups: Sequence[Sequence[Artist]], below: float, left: float = 0.0) -> None:
    """So far `below` the axes, in as few rows as fit under them and the room to their `left`.

    Each group begins a column of its own, unless even that is too wide.
    """
    shift = ScaledTranslation(-left / 2 / INCH, -below / INCH, ax.figure.dpi_scale_trans)
    blank, everything = Patch(visible=False, label=" "), [handle for group in groups for handle in group]
    for rows in range(1, len(everything) + 1):
        columns = [handle for group in groups for handle in (*group, *[blank] * (-len(group) % rows))]
        handles = columns if rows < len(everything) else everything
        legend = ax.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=ax.transAxes + shift,
            ncols=len(handles) // rows,
            fontsize=TEXT_SIZE,
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            labelspacing=0.35,
            columnspacing=1.2,
            handlelength=1.8,
            handletextpad=0.5,
        )
        for text in legend.get_texts():
            text.set_usetex(False)  # TeX would take "%" for a comment
        if on_paper(ax, legend.get_window_extent()).width <= on_paper(ax, ax.bbox).width + left:
            break
