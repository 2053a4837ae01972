"""A network file as it stands, whatever its format. Readers make a `Document` and writers take one."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from wdm_io.raw.field_names import Choices
    from wdm_io.raw.ledger import Unread
    from wdm_io.raw.line import Way
    from wdm_io.raw.table import Table

Data: TypeAlias = dict[str, Any]  # by attribute name, in the file's order

COMPUTED_KM = "wdm_computed_km"  # beside an equal length_km, it says that the length follows from coordinates
# What wdm writes so that ids outlast a program which numbers nodes and edges anew.
LINK_ID, EDGE_ID, NODE_ID, NODE_LABEL = "wdm_link_id", "wdm_edge_id", "wdm_node_id", "wdm_label"
OTHER_LABELS = "other_labels"  # of an edge in yEd: those beside its `label` that give a length
GRAPHML, YED, SNDLIB_XML, SNDLIB_NATIVE = "GraphML", "yEd GraphML", "SNDlib XML", "SNDlib native"


@dataclass(slots=True)
class Site:
    id: str
    data: Data = field(default_factory=dict)
    place: str = ""


@dataclass(slots=True)
class Edge:
    """A link as listed, or a demand. A demand's data are value, routing_unit, max_path_length and admissible_paths."""

    id: str | None
    source: str
    target: str
    data: Data = field(default_factory=dict)
    place: str = ""
    one_way: bool = False  # it may be one direction of a link, with a twin for the other


@dataclass(repr=False)
class Document:
    file: str
    format: str
    sites: list[Site]
    edges: list[Edge]
    demands: list[Edge] = field(default_factory=list)
    data: Data = field(default_factory=dict)
    directed: bool = False
    drawing: bytes | None = None  # the whole file, where yEd drew it
    notes: list[str] = field(default_factory=list)
    # Known once a network is built from it: the link of each edge, or None for a loop.
    edge_links: list[int | None] = field(default_factory=list)
    beside: dict[str, "Table"] = field(default_factory=dict)  # the same file's "nodes", "services" and "spans"
    chosen: "Choices" = ()  # the attributes that are read as other fields than their names say, or as none
    # Of a table, whose edges have each field under its own name: the column that gave it, and those that gave none.
    columns: dict[str, str] = field(default_factory=dict)
    unread: "Choices" = ()
    computed_links: set[int] = field(default_factory=set)  # those whose length follows from coordinates
    numbered_anew: bool = False  # its nodes have no ids that outlast a save in yEd
    left_unread: list["Unread"] = field(default_factory=list)
    source: bytes | None = None  # the whole file, where it is GNPy's and may go to GNPy again
    lines: dict[str, list["Way"]] = field(default_factory=dict)  # of a GNPy topology, by the place of each edge
    colour_drawing: bool = False  # a plan may replace the colours of its drawing

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An earlier release's pickle lacks the later fields."""
        later: Data = {"beside": {}, "columns": {}, "computed_links": set(), "left_unread": [], "lines": {}}
        self.__dict__.update(later | state)

    @property
    def link_choices(self) -> "Choices":
        return self.chosen + self.unread

    @property
    def is_sndlib(self) -> bool:
        return self.format in (SNDLIB_XML, SNDLIB_NATIVE)

    @property
    def is_topology_zoo(self) -> bool:
        return "Topology Zoo" in str(self.data.get("Creator"))


def stated(data: Data) -> Data:
    return {name: value for name, value in data.items() if value is not None and value != ""}


def replace_value(data: Data, name: str, value: Any) -> None:
    """Set an attribute, and keep a different value that it had as `input_NAME`."""
    if data.get(name, value) not in (value, ""):
        data[f"input_{name}"] = data[name]
    data[name] = value
