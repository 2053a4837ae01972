"""The spectrum: what each wavelength of each fiber is used for."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from converters.figures.fonts import Lettering, fonts_for, short_name
from converters.figures.paper import (
    HAIRLINE,
    INK,
    NAME_SIZE,
    TEXT_SIZE,
    add_legend,
    fit_height,
    fit_width,
    on_paper,
    set_height,
)
from converters.figures.spectrum_cells import Cells, Use, sampled, spectrum_cells
from wdm_algos.model import Plan
from wdm_algos.model.bands import frequency_thz
from wdm_io.network.band_grid import SLOTS
from wdm_io.network.grids import step_name


class Fill(NamedTuple):
    label: str
    colour: str
    hatch: str | None = None


# A cell is often too small for a pattern, so the fills differ in lightness. In the legend's order.
FILLS = {
    Use.WORKING: Fill("Working", "#1a4f8b"),
    Use.DEDICATED: Fill("Dedicated backup", "#d96a1e"),
    Use.SHARED: Fill("Shared backup", "#79cbab"),
    Use.KEPT: Fill("Lit before", "#160e1e"),
    Use.RESERVED: Fill("Reserved", "#d4d4d4", "////////"),
    Use.FREE: Fill("Free", "#ebebeb"),
    Use.ABSENT: Fill("", "white"),
}
MOST_RECTANGLES = 30_000  # more make a file that viewers are slow to open
MOST_PIXELS = 2_000  # each way, of the image that then takes their place
_NAME_PITCH = 1.2 * NAME_SIZE
_ROW, _TALLEST_LINK = 3.2, 16.0  # the height of a fiber and of a link, where there is room
_TALLEST = 640.0  # with its axes and its legend, that fills a page
_NUMBERED = 0.75  # the height over the width where the links are too many to name
_NAMES_SHARE = 0.42  # of the width, the most that the names take
_LONGEST_NAME, _SHORTEST_NAME = 20, 4
_BELOW_AXIS = 26.0
_STEPS = [1, 2, 5, 10]
_FREQUENCY_PITCH = 30.0


def draw_spectrum(plan: Plan, ax: Axes, names: bool, is_alone: bool) -> list[str]:
    """Returns its notes. The figure is made to fit axes that are alone in it."""
    cells, count, width = spectrum_cells(plan), max(len(plan.network.links), 1), on_paper(ax, ax.bbox).width
    names &= count * _NAME_PITCH < _TALLEST or not is_alone
    if is_alone:
        pitch = np.clip(_ROW * cells.rows.max(initial=1), _NAME_PITCH + 0.05, _TALLEST_LINK)
        height = min(count * pitch, _TALLEST if names else _NUMBERED * width)
        set_height(ax, max(height, 2 * _TALLEST_LINK))
    ax.set(xlim=(0.5, cells.width + 0.5), ylim=(count + 0.5, 0.5))
    _draw_axes(plan, ax)
    notes = _name_links(plan, ax, width) if names else []
    if is_alone:
        fit_width(ax)
    notes += _draw_image(ax, cells) if _is_large(cells) else _draw_shapes(ax, cells)
    shown = [use for use, fill in FILLS.items() if fill.label and (len(cells.rectangles[use]) or use is Use.FREE)]
    handles = [Patch(label=FILLS[use].label, **_look(use, 0, not _is_large(cells))) for use in shown]
    add_legend(ax, [handles], _BELOW_AXIS, left=on_paper(ax, ax.bbox).x0 - 2 if is_alone else 0)
    if is_alone:
        fit_height(ax)
    return notes


def _draw_axes(plan: Plan, ax: Axes) -> None:
    options, step = plan.options, step_name(plan.options)
    first, thz = options.first_thz, options.spacing_ghz / 1000
    top = ax.secondary_xaxis("top", (lambda at: frequency_thz(options, at), lambda own: (own - first) / thz + 1))
    bands = "L and C bands, " * plan.network.offers_l_band
    top.set_xlabel("Frequency (THz)", fontsize=TEXT_SIZE, labelpad=3)
    ax.set_xlabel(f"{step.capitalize()} ({bands}{options.spacing_ghz:g} GHz each)", fontsize=TEXT_SIZE, labelpad=2)
    parts = ["direction"] * options.directed + ["fiber"] * any(len(link.wavelengths) > 1 for link in plan.network.links)
    ax.set_ylabel(f"Link, by {' and '.join(parts)}" if parts else "Link", fontsize=TEXT_SIZE, labelpad=2)
    top.xaxis.set_major_locator(_FrequencyLocator(steps=_STEPS))
    top.ticklabel_format(axis="x", useOffset=False, style="plain")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=_STEPS, integer=True, min_n_ticks=1))
    if plan.network.offers_l_band:
        ax.set_xticks([SLOTS["L"][0], 200, SLOTS["C"][0], 600, SLOTS["C"][-1]])
    for each in (ax, top):
        each.tick_params(labelsize=NAME_SIZE, length=2, width=HAIRLINE, pad=1.5, direction="out", color=INK)
        each.spines[:].set(linewidth=HAIRLINE, color=INK)
    ax.grid(False)


class _FrequencyLocator(MaxNLocator):
    """Matplotlib allows for shorter numbers than "191.325"."""

    def __call__(self) -> Any:
        ax = self.axis.axes
        self.set_params(nbins=int(np.clip(on_paper(ax, ax.bbox).width // _FREQUENCY_PITCH, 1, 9)), min_n_ticks=1)
        return super().__call__()


class _LinkLocator(Locator):
    """A tick for every link in view while their names fit, and otherwise for round numbers."""

    def __init__(self, count: int, numbers: Locator) -> None:
        self._count, self._numbers = count, numbers

    def names_fit(self) -> bool:
        ax = self.axis.axes
        return bool(on_paper(ax, ax.bbox).height >= _NAME_PITCH * np.ptp(ax.get_ylim()))

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        if not self.names_fit():
            return self._numbers()
        return np.arange(max(math.ceil(low), 1), min(math.floor(high), self._count) + 1)


class _LinkFormatter(Formatter):
    def __init__(self, names: Sequence[str], font: Lettering, locator: _LinkLocator) -> None:
        self._names, self._font, self._locator = names, font, locator

    def __call__(self, x: float, pos: int | None = None) -> str:
        is_named = self._locator.names_fit() and 1 <= round(x) <= len(self._names)
        return self._names[round(x) - 1] if is_named else f"{x:.0f}"

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        """Ticks are made as they are needed, and a new one would read "$" as mathematics."""
        for tick in self.axis.get_major_ticks(len(values)):
            tick.label1.set(**self._font.as_keywords)
        return [self(value) for value in values]


def _name_links(plan: Plan, ax: Axes, width: float) -> list[str]:
    """By their ends, cut as short as they need to be. Links that this does not tell apart have their number too."""
    nodes, links = [node.label or node.id for node in plan.network.nodes], plan.network.links
    font = fonts_for([short_name(name, _LONGEST_NAME) for name in nodes])
    for most in range(_LONGEST_NAME, _SHORTEST_NAME - 1, -1):
        short = [short_name(name, most) for name in nodes]
        names = [f"{short[link.source]}–{short[link.target]}" for link in links]
        if max(map(font.width, sorted(names, key=len)[-20:]), default=0) <= _NAMES_SHARE * width:
            break
    uses = Counter(frozenset((short[link.source], short[link.target])) for link in links)
    names = [
        f"{name} #{number}" if uses[frozenset((short[link.source], short[link.target]))] > 1 else name
        for number, (name, link) in enumerate(zip(names, links, strict=True), 1)
    ]
    locator = _LinkLocator(len(links), ax.yaxis.get_major_locator())
    ax.yaxis.set_major_locator(locator)
    ax.yaxis.set_major_formatter(_LinkFormatter(names, font, locator))
    return font.notes


def _is_large(cells: Cells) -> bool:
    return sum(map(len, cells.rectangles.values())) > MOST_RECTANGLES


def _look(use: Use, outline: float, hatched: bool = True) -> dict[str, Any]:
    fill = FILLS[use]
    if fill.hatch and hatched:
        hatch = {"hatch": fill.hatch, "hatch_linewidth": 0.3}
        return {"facecolor": fill.colour, "edgecolor": "#666666", "linewidth": 0, **hatch}
    return {"facecolor": fill.colour, "edgecolor": "white", "linewidth": outline}


def _draw_shapes(ax: Axes, cells: Cells) -> list[str]:
    """One path for each use. White lines part the blocks, and are thin enough not to lighten them."""
    unit = on_paper(ax, ax.bbox).size / (cells.width, max(len(cells.rows), 1))
    for use, rectangles in cells.rectangles.items():
        if len(rectangles):
            smallest = np.median((rectangles[:, 2:] - rectangles[:, :2]) * unit, axis=0).min()
            outline = min(0.4, smallest / 8) if use >= Use.WORKING else 0
            path = Path.make_compound_path_from_polys(rectangles[:, [[0, 1], [2, 1], [2, 3], [0, 3]]])
            # `add_patch` would walk the whole path for its limits.
            ax.add_artist(PathPatch(path, snap=False, gid=use.name.lower(), in_layout=False, **_look(use, outline)))
    if unit[1] > 2:
        between = np.arange(1, len(cells.rows)) + 0.5
        # Where white lines also part the rows of a link, a dark one tells where it ends.
        colour, thickness = (INK, 0.3) if cells.rows.max(initial=1) > 1 else ("white", min(0.8, unit[1] / 8))
        ax.hlines(between, 0.5, cells.width + 0.5, colour, linewidth=thickness, snap=False)
    return []


def _draw_image(ax: Axes, cells: Cells) -> list[str]:
    """Each pixel shows one channel. A mean of several would have a colour that means something else in grey."""
    count, rows = len(cells.rows), int(cells.rows.max(initial=1))
    across, down = min(cells.width, MOST_PIXELS), min(count * math.lcm(*set(cells.rows.tolist()) - {0}), MOST_PIXELS)
    centres = (0.5 + (np.arange(size) + 0.5) * span / size for size, span in ((across, cells.width), (down, count)))
    colours = (255 * to_rgba_array([FILLS[use].colour for use in Use])).round().astype(np.uint8)
    extent = (0.5, cells.width + 0.5, count + 0.5, 0.5)
    ax.imshow(colours[sampled(cells, *centres)], extent=extent, origin="upper", aspect="auto", interpolation="none")
    note = f"The spectrum has over {MOST_RECTANGLES:,} blocks, so they are drawn as an image within the figure."
    is_sample = across < cells.width or down < count * rows
    return [note + " It shows an even sample of the channels." * is_sample]
