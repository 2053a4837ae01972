"""The names on a map. They are placed when they are drawn, so they stay apart however the axes are resized."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from converters.figures.fonts import Lettering
from converters.figures.paper import INK, NAME_SIZE, quiet_glyphs
from converters.figures.placement import Scene, place_labels
from wdm_algos.model import Array

MOST_LABELS = 200
_MOST_COVERED = 0.3  # the share of the map that its labels may cover
_FEW_COVER = 0.06  # the same where not all nodes can be named, and those that are would only hide the map
_PADDING = np.array([1.6, 0.4])
_LINE_HEIGHT = 1.2 * NAME_SIZE
_MOST_INK = 200_000  # spots on the links
_BACKING = {"boxstyle": "round,pad=0.05,rounding_size=0.3", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}


class NodeLabels(Artist):
    """`names` are for the nodes `owners`, of which the first matter most. `pieces` are the links as straight lines."""

    zorder = 4

    def __init__(
        self, ax: Axes, points: Array, radii: Array, pieces: Array, owners: Array, names: Sequence[str], font: Lettering
    ) -> None:
        super().__init__()
        self._points, self._radii, self._pieces, self._owners = points, radii, pieces, owners
        self._widths = np.array([font.width(name) for name in names])
        self._to_pixels = Affine2D()  # from points, counted from the corner of the axes
        self._placed_for = b""
        self.texts = [
            Text(text=name, ha="center", va="center", transform=self._to_pixels, visible=False, **font.as_keywords)
            for name in names
        ]
        self.leaders = LineCollection([], colors=INK, linewidths=0.3, transform=self._to_pixels)
        self.set_in_layout(False)
        ax.add_artist(self)
        for child in self.get_children():
            child.set_figure(ax.figure)

    def get_children(self) -> list[Artist]:
        return [self.leaders, *self.texts]

    def draw(self, renderer: RendererBase) -> None:
        if self.get_visible():
            with quiet_glyphs():
                self._place(renderer)
                for child in self.get_children():
                    child.draw(renderer)

    def _place(self, renderer: RendererBase) -> None:
        frame, scale = self.axes.bbox, renderer.points_to_pixels(1.0)
        self._to_pixels.clear().scale(scale).translate(frame.x0, frame.y0)
        to_points = (self.axes.transData - self._to_pixels).transform
        points, size = to_points(self._points).round(2), (frame.size / scale).round(2)
        sizes = self._sizes(renderer, scale)
        if (state := points.tobytes() + size.tobytes() + sizes.tobytes()) == self._placed_for:
            return
        self._placed_for = state
        in_view = ((points >= 0) & (points <= size)).all(axis=1)
        wanted = np.flatnonzero(in_view[self._owners])
        covered = sizes[wanted].prod(axis=1).cumsum() / size.prod()
        if len(wanted) < in_view.sum() or covered.max(initial=0) > _MOST_COVERED:
            wanted = wanted[covered <= _FEW_COVER]
        scene = Scene(size, points, self._radii, _spots(to_points(self._pieces.reshape(-1, 2)).round(2)))
        places, placed = place_labels(scene, self._owners[wanted], sizes[wanted])
        for text in self.texts:
            text.set_visible(False)
        for label, box, crossed in zip(wanted[placed], places.boxes[placed], places.crossed[placed], strict=True):
            # A halo around the letters would turn them into outlines.
            backing = _BACKING if crossed else None
            self.texts[label].set(position=(box[:2] + box[2:]) / 2, visible=True, bbox=backing)
        self.leaders.set_segments(places.leaders[placed & ~np.isnan(places.leaders[:, 0, 0])])

    def _sizes(self, renderer: RendererBase, scale: float) -> Array:
        """By the font's own measures, so that all formats agree, unless this renderer makes the text larger."""
        sizes = np.column_stack([self._widths, np.full(len(self.texts), _LINE_HEIGHT)]) + _PADDING
        for size, text in zip(sizes, self.texts, strict=True):
            was_visible = text.get_visible()
            text.set_visible(True)  # a hidden text has no extent
            size[:] = np.maximum(size, text.get_window_extent(renderer).size / scale + 0.1)
            text.set_visible(was_visible)
        return sizes.round(2)


def _spots(ends: Array) -> Array:
    """One for each point of the lines between these pairs of ends, or fewer where that would be too many."""
    start, way = ends[::2], ends[1::2] - ends[::2]
    lengths = np.linalg.norm(way, axis=1)
    counts = np.ceil(lengths / max(1, lengths.sum() / _MOST_INK)).astype(int)
    line = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(line)) - (counts.cumsum() - counts)[line] + 0.5) / counts[line]
    return start[line] + way[line] * share[:, None]
