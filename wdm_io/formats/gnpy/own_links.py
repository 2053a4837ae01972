"""A topology that `wdm export` wrote gives back its links, each with its id, its number of fibers and its bands."""

from collections.abc import Iterable
from dataclasses import replace

from wdm_io.formats.attributes import name_of
from wdm_io.formats.gnpy.own_names import amplifier_of, line_of
from wdm_io.raw.document import Data, Edge
from wdm_io.raw.line import Way


def own_bands(elements: dict[str, Data]) -> dict[str, str]:
    """The bands of each exported amplifier, by its uid. An export that has no L band states none."""
    kinds = ((uid, amplifier_of(name_of(element.get("type_variety")))) for uid, element in elements.items())
    bands = {uid: "+".join(kind.bands) for uid, kind in kinds if kind}
    return bands if set(bands.values()) - {"C"} else {}


def own_links(
    edges: list[Edge], boosters: list[str], uids: Iterable[str], ways: dict[str, list[Way]] | None = None
) -> tuple[list[Edge], list[Edge]]:
    """Those links, in the order of the `uids`, and the other edges. `boosters` has the first element of each edge.

    Each link gains the `ways` of all its edges.
    """
    lines: dict[str, list[tuple[bool, Edge]]] = {line.link: [] for line in map(line_of, uids) if line}
    others = []
    for edge, booster in zip(edges, boosters, strict=True):
        if line := line_of(booster):
            lines[line.link].append((line.west, edge))
        else:
            others.append(edge)
    links = []
    for name, members in lines.items():
        east = [edge for west, edge in members if not west]
        turned = [replace(edge, source=edge.target, target=edge.source) for west, edge in members if west]
        # West names its fiber types in the other order.
        contents = [(edge.source, edge.target, edge.data | {"fiber_type": ""}) for edge in east + turned]
        # Lines that were edited since, and now differ, are read like anyone's.
        if east and len(east) == len(turned) and contents.count(contents[0]) == len(contents):
            links.append(replace(east[0], id=name, data=east[0].data | {"fibers": len(east)}, one_way=False))
            if ways:
                ways[east[0].place] = [way for edge in east + turned for way in ways[edge.place]]
        else:
            others += [edge for _, edge in members]
    return links, others
