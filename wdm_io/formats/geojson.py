"""GeoJSON with a line for each cable, as the Open Fibre Data Standard has it, and perhaps a point for each node."""

from collections import Counter
from typing import Any

from wdm_algos.errors import InputError
from wdm_algos.notes import Caution
from wdm_io.formats.attributes import flat, name_of
from wdm_io.formats.geography import Point, line_km, point_of
from wdm_io.formats.json_text import inner, objects
from wdm_io.formats.records import record_table
from wdm_io.raw import limits
from wdm_io.raw.document import Data, Document, Edge, Site
from wdm_io.raw.field_names import ENDS, LINK_DATA, claims
from wdm_io.raw.table import Table
from wdm_io.raw.text import counted
from wdm_io.raw.values import is_missing, located, on_earth

_DIGITS = 5  # of a degree, about a metre: points that agree in these are one place


def read_geojson(top: Data, file: str, wanted: str, notes: list[str]) -> Document | Table:
    with located(file):
        features = [(f"feature {number}", each) for number, each in enumerate(objects(top, "features"), 1)]
    sites, lines = _Sites(), []
    for place, feature in features:
        geometry, data = inner(feature, "geometry"), dict(inner(feature, "properties"))
        name = name_of(data.pop("id", None)) or name_of(feature.get("id"))
        with located(file, place):
            if geometry.get("type") == "Point":
                name = name_of(data.pop("node_id", None)) or name or name_of(data.get("name"))
                sites.add(name, data, _point(geometry.get("coordinates")), place)
            elif (parts := _parts(geometry)) or {"start", "end"} <= data.keys():
                lines.append((name, data, parts, place))
    if wanted == "nodes" and sites.by_id:
        return record_table([{"node_id": site.id} | site.data for site in sites.by_id.values()], file, "GeoJSON")
    if not lines:
        raise InputError(
            "this GeoJSON has no lines", "Give the file of spans, and one of points as --node-table.", file
        )
    limits.LINKS.check(len(lines), file)
    if others := len(features) - len(lines) - sites.points:
        notes.append(f"Left out of {file}: {counted(others, 'feature')} without a point or a line.")
    edges = []
    for line in lines:
        with located(file, line[-1]):
            edges.append(_edge(sites, *line))
    # A line may be drawn from either end, so only one that is as long as another can be its twin.
    lengths = [(frozenset((edge.source, edge.target)), str(edge.data.get("length_km"))) for edge in edges]
    alike = Counter(lengths)
    for edge, length in zip(edges, lengths, strict=True):
        edge.one_way = edge.one_way or alike[length] > 1
    if sites.unnamed:
        what = f"{counted(sites.unnamed, 'node')} of {file} had no name or point, and were made where lines end."
        notes.append(Caution(f"{what} Lines join only where their ends meet to the metre."))
    about = {"name": top["name"]} if isinstance(top.get("name"), str) else {}
    return Document(file, "GeoJSON", list(sites.by_id.values()), edges, data=about, notes=notes)


class _Sites:
    def __init__(self) -> None:
        self.by_id: dict[str, Site] = {}
        self.by_name: dict[str, list[str]] = {}
        self.by_point: dict[Point, str] = {}
        self.points = self.unnamed = 0

    def add(self, name: str, data: Data, point: Point, place: str) -> None:
        """A point of the file."""
        if name in self.by_id:
            raise InputError("a second point has this id or name", "Give each node an id of its own.")
        self.points += 1
        name = self._known(name or _named_after(point), data, point, place)
        self.by_name.setdefault(name_of(data.get("name")), []).append(name)

    def end(self, stated: Any, line_end: Point | None, place: str) -> str:
        """The node at one end of a line, from an object, an id or a name, or else from where the line ends."""
        data = dict(stated) if isinstance(stated, dict) else {"id": stated}
        location = inner(data, "location").get("coordinates")
        data.pop("location", None)
        point = line_end if location is None else _point(location)
        name = name_of(data.pop("id", None)) or name_of(data.get("name"))
        if name not in self.by_id and name and len(self.by_name.get(name, ())) == 1:
            return self.by_name[name][0]
        if not name and point is None:
            raise InputError("the span has neither a node nor a line at one end", 'Give it a "start" and an "end".')
        if not name and point:
            self.unnamed += _rounded(point) not in self.by_point
            name = self.by_point.get(_rounded(point)) or _named_after(point)
        return self._known(name, data, point, place)

    def _known(self, name: str, data: Data, point: Point | None, place: str) -> str:
        if name not in self.by_id:
            limits.NODES.check(len(self.by_id) + 1)
            coordinates = dict(zip(("longitude", "latitude"), point or (), strict=False))
            self.by_id[name] = Site(name, flat(data) | coordinates, place)
            if point:
                self.by_point.setdefault(_rounded(point), name)
        return name


def _edge(sites: _Sites, name: str, data: Data, parts: list[list[Point]], place: str) -> Edge:
    keys = {"source": "start", "target": "end"} if "start" in data and "end" in data else claims(data, ENDS)
    line_ends = (parts[0][0], parts[-1][-1]) if parts else (None, None)
    source, target = (
        sites.end(data.pop(keys.get(end, end), None), point, place)
        for end, point in zip(("source", "target"), line_ends, strict=True)
    )
    name, directed = name_of(data.pop("link_id", None)) or name, data.pop("directed", None) is True
    stated = data.pop("fibreLength", None)
    data = {key: value for key, value in flat(data).items() if not is_missing(value)}
    if "length_km" not in claims(data, LINK_DATA):
        if not is_missing(stated) and stated != 0:
            data |= flat({"length_km": stated})
        elif parts:
            data["length_km"] = round(sum(map(line_km, parts)), 3)
    elif stated is not None:
        data |= flat({"fibreLength": stated})
    return Edge(name or None, source, target, data, place, one_way=directed)


def _parts(geometry: Data) -> list[list[Point]]:
    kind, listed = geometry.get("type"), geometry.get("coordinates")
    if kind not in ("LineString", "MultiLineString") or not listed:
        return []
    parts = listed if kind == "MultiLineString" and isinstance(listed, list) else [listed]
    if not all(isinstance(part, list) for part in parts):
        raise InputError("the line is no list of points", "Export the file again.")
    return [list(map(_point, part)) for part in parts if part]


def _point(pair: Any) -> Point:
    if (point := point_of(pair)) is None or not on_earth(*point):
        raise InputError("a point is no longitude and latitude", "Export the file in WGS 84 (EPSG:4326).")
    return point


def _rounded(point: Point) -> Point:
    return round(point[0], _DIGITS) + 0.0, round(point[1], _DIGITS) + 0.0


def _named_after(point: Point) -> str:
    east, north = _rounded(point)
    return f"{abs(north)}{'NS'[north < 0]}_{abs(east)}{'EW'[east < 0]}"
