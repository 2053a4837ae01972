"""The map: each link by its load, and the nodes that convert."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from converters.figures.fonts import fonts_for, short_name
from converters.figures.node_labels import MOST_LABELS, NodeLabels
from converters.figures.paper import INK, add_legend, fit_height, on_paper, set_height
from converters.report.places import map_places
from wdm_algos.model import Array, Network, Plan
from wdm_algos.model.usage import link_utilization, node_converters, node_services
from wdm_algos.ring.adms import adms_by_node
from wdm_io.drawing.annotation import node_regenerators


class Load(NamedTuple):
    label: str
    most: float
    colour: str
    width: float
    dashes: str = "solid"


class Site(NamedTuple):
    label: str
    marker: str
    size: float
    colour: str

    @property
    def radius(self) -> float:
        """To the corners, with the outline. Matplotlib gives the side of a diamond or a square."""
        return self.size / 2 * (1 if self.marker == "o" else math.sqrt(2)) + _OUTLINE / 2


# A fuller link is darker, so that grey print keeps the order, and wider.
LOADS = (
    Load("Unused", 0.0, "#9a9a9a", 0.5, "dashed"),
    Load("Load ≤ 25%", 0.25, "#f0b43c", 0.9),
    Load("25–50%", 0.5, "#ea7a3b", 1.3),
    Load("50–75%", 0.75, "#bf3a55", 1.9),
    Load("> 75%", math.inf, "#4b1668", 2.6),
)
PLAIN, CONVERTING, REGENERATING = range(3)
SITES = (
    Site("Node", "o", 4.2, "white"),
    Site("Converters (number)", "D", 4.8, "#56b4e9"),
    Site("Regenerators (number)", "s", 5.2, "#00694d"),
)
_OUTLINE = 0.6
_LONGEST_NAME = 24
_BORDER = 16.0  # around the nodes, for their labels
_FLATTEST, _TALLEST = 0.2, 1.3  # the map's height over its width
_ROOMY = 22.0  # the mean distance between nodes, below which lines and markers shrink
_LEAST_SCALE = 0.3
_MOST_INKED = 0.5  # the share of the map that its links would cover if all were full. Beyond that they get thinner
_LEAST_THINNING = 0.02
_BOW, _MOST_BOW, _BOW_PIECES = 0.14, 0.6, 12  # between parallel links, and over them all, as shares of their length


def draw_map(plan: Plan, ax: Axes, names: bool, is_alone: bool) -> list[str]:
    """Returns its notes. The figure is made to fit axes that are alone in it."""
    points = _in_unit_square(map_places(plan.network)[0])
    if is_alone:
        width, (across, up) = on_paper(ax, ax.bbox).width - 2 * _BORDER, np.ptp(points, axis=0)
        set_height(ax, width * np.clip(up / max(across, 1e-9), _FLATTEST, _TALLEST) + 2 * _BORDER)
    frame = on_paper(ax, ax.bbox)
    scale = float(np.clip(math.sqrt(frame.width * frame.height / len(points)) / _ROOMY, _LEAST_SCALE, 1))
    courses, (kinds, counts, sites) = _courses(plan.network, points), _sites(plan)
    pieces = np.concatenate([np.zeros((0, 2, 2)), *(np.stack([each[:-1], each[1:]], axis=1) for each in courses)])
    inked = np.linalg.norm(np.diff(pieces, axis=1), axis=2).sum() * LOADS[-1].width / frame.size.min()
    thinning = min(scale, max(_MOST_INKED / max(inked, 1e-9), _LEAST_THINNING))
    keys = _draw_links(ax, courses, link_utilization(plan), thinning), _draw_nodes(ax, points, kinds, sites, scale)
    ax.update_datalim(np.concatenate([points, *courses]))
    ax.margins(*(_BORDER / np.maximum(frame.size - 2 * _BORDER, 2 * _BORDER)))
    # The labels have more room where the limits give way, but Matplotlib forbids that for axes that share both.
    is_tied = ax in ax.get_shared_x_axes() and ax in ax.get_shared_y_axes()
    ax.set_aspect("equal", adjustable="box" if is_tied else "datalim")
    ax.set_axis_off()
    notes: list[str] = []
    if names:
        owners = np.lexsort((-node_services(plan), -counts))[:MOST_LABELS]
        # The report's id beside a label that repeats would pass for a number of converters here.
        known = [node.label or node.id for node in plan.network.nodes]
        texts = [short_name(known[at], _LONGEST_NAME) + (f" ({counts[at]:,})" if counts[at] else "") for at in owners]
        radii = np.array([site.radius for site in sites])[kinds] * scale
        NodeLabels(ax, points, radii, pieces, owners, texts, font := fonts_for(texts))
        notes += font.notes
    else:
        for key in keys[1]:
            key.set_label(key.get_label().partition(" (")[0])
    add_legend(ax, keys, below=2.0)
    if is_alone:
        fit_height(ax)
    return notes


def _in_unit_square(points: Array) -> Array:
    points = points / max(np.abs(points).max(), 1e-300)  # so that no difference overflows
    return (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1)


def _courses(network: Network, points: Array) -> list[Array]:
    """The corners of each link. Parallel links bow apart."""
    between, ends = defaultdict(list), np.sort(network.arc_tail.reshape(-1, 2), axis=1)
    for link, pair in enumerate(ends.tolist()):
        between[tuple(pair)].append(link)
    courses, share = list(points[ends]), np.linspace(0, 1, _BOW_PIECES + 1)[:, None]
    for links in (links for links in between.values() if len(links) > 1):
        start, end = courses[links[0]]
        way, step = end - start, min(_BOW, _MOST_BOW / len(links))
        for rank, link in enumerate(links):
            bow = np.array([-way[1], way[0]]) * step * (rank - (len(links) - 1) / 2)
            courses[link] = start + way * share + bow * 4 * share * (1 - share)
    return courses


def _sites(plan: Plan) -> tuple[Array, Array, tuple[Site, ...]]:
    """The kind of each node, the number beside its name, and the look of each kind."""
    if adms := adms_by_node(plan):
        counts = np.array(adms["adms"])
        return (counts > 0) * CONVERTING, counts, (SITES[PLAIN], SITES[CONVERTING]._replace(label="ADMs (number)"))
    counts, regenerators = node_converters(plan), node_regenerators(plan)
    kinds = np.select([regenerators > 0, counts > 0], [REGENERATING, CONVERTING], PLAIN)
    sites = list(SITES)
    if ((regenerators > 0) & (regenerators < counts)).any():
        sites[REGENERATING] = sites[REGENERATING]._replace(label="Regenerators among them")
    if not counts.any():
        sites[PLAIN] = sites[PLAIN]._replace(label="Node, no converters")
    return kinds, counts, tuple(sites)


def _draw_links(ax: Axes, courses: list[Array], utilization: Array, scale: float) -> list[Line2D]:
    """The legend has the whole scale of loads, so that figures can be compared."""
    classes, handles = np.searchsorted([load.most for load in LOADS], utilization), []
    for number, load in enumerate(LOADS):
        look = {"color": load.colour, "linestyle": load.dashes, "label": load.label}
        if own := [courses[link] for link in np.flatnonzero(classes == number)]:
            ax.add_collection(LineCollection(own, linewidth=load.width * scale, zorder=2, **look), autolim=False)
        if own or load.most:
            width = load.width * max(scale, _LEAST_SCALE)
            handles.append(Line2D([], [], linewidth=width, solid_capstyle="butt", **look))
    return handles


def _draw_nodes(ax: Axes, points: Array, kinds: Array, sites: tuple[Site, ...], scale: float) -> list[Line2D]:
    handles = []
    for kind in np.unique(kinds):
        site = sites[kind]
        look = {"linestyle": "none", "marker": site.marker, "mfc": site.colour, "mec": INK, "label": site.label}
        ax.add_line(Line2D(*points[kinds == kind].T, ms=site.size * scale, mew=_OUTLINE * scale, zorder=3, **look))
        handles.append(Line2D([], [], ms=site.size, mew=_OUTLINE, **look))
    return handles
