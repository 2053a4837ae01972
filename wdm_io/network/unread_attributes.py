"""The attributes of a network's links, nodes and graph that give no field, as entries of the ledger."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from wdm_algos.model import Network
from wdm_io.formats import gnpy, sndlib
from wdm_io.network.link_terms import COSTS, term_names
from wdm_io.network.stated_states import doubt_states
from wdm_io.raw.bearing import Holds
from wdm_io.raw.document import Document
from wdm_io.raw.doubtful_names import advice_on, lookalikes
from wdm_io.raw.field_names import LINK_DATA, NODE_DATA, claims, node_claims
from wdm_io.raw.ledger import ATTRIBUTE, COLUMN, SAMPLE, Unread, sample
from wdm_io.raw.units import key_of

_OWN = "wdm_"
_OF_GRAPH = ("name", "label", "crs", sndlib.VERSION, sndlib.COORDINATES, f"{sndlib.PREFIX}unit")  # these are used
# What programs and public collections write, and what cannot bear on a plan. Each matches a name's key.
_STANDARD = re.compile(
    "population|timezone|elevation|altitude|asn|group|isgroup|gid|timeset|sndlib(granularity|time|origin)"
    # Gephi's statistics, and what Cytoscape, NetworkX and OSMnx keep
    r"|modularityclass|(weighted)?(in|out)?degree|eccentricity|\w*centrality|pageranks?|authority|componentnumber"
    "|strongcompnum|clustering|triangles|suid|selected|sharedname|sharedinteraction|(node|edge)default|osmid"
    r"|stats\w+|ecmp(fwd|bwd)\w+"  # TopoHub
    r"|network(providers|links)|(physicalinfrastructureprovider|transmissionmediumowner)\w*|pointnames"  # OFDS
)
_OF_ZOO = re.compile(
    r"internal|hyperedge|implied|doubted|type|geocode\w*|link(label|type|note|speed\w*|status|technology)"
    r"|access|backbone|commercial|customer|ix|transit|testbed|developed|layer|network\w*|date\w*|last\w*|\w*version"
)


def unread_attributes(network: Network, document: Document, warnings: Mapping[str, str]) -> list[Unread]:
    """`warnings` are those that reading the links gave, by name. What the document lists already is left out."""
    links, nodes = (_samples(each.attributes for each in part) for part in (network.links, network.nodes))
    graph = {name: each for name, each in _samples([document.data]).items() if name not in _OF_GRAPH}
    given = link_field_names(document)
    links.pop("first_thz", None)  # the field stays among the attributes
    known = _known_kinds(document, links, nodes)
    doubtful = {name: values for name, values in links.items() if name not in known}
    of_nodes = {field for names in {tuple(site.data) for site in document.sites} for field in node_claims(names)}
    states = doubt_states(document)
    advice = {
        "links": advice_on(_but_capacity(doubtful, document), LINK_DATA, given, document.chosen, document.file)
        | {**warnings, **states["links"]},
        "nodes": advice_on(nodes, NODE_DATA, of_nodes, document.chosen, document.file) | states["nodes"],
        "network": {},
    }
    listed = {(entry.of, entry.name) for entry in document.left_unread}
    entries = []
    for of, samples in (("links", links), ("nodes", nodes), ("network", graph)):
        kind = COLUMN if of == "links" and document.columns else ATTRIBUTE
        for name, values in samples.items():
            holds = known.get(name) or (Holds.STANDARD if is_standard(name) else None)
            if (of, name) not in listed or name in states.get(of, ()):
                warning = "" if holds else advice[of].get(name, "")
                entries.append(Unread(document.file, kind, name, of, values, holds, warning))
    return entries


def link_field_names(document: Document) -> dict[str, str]:
    """The column or attribute from which each field of the links was read."""
    found: dict[str, str] = {}
    for names in dict.fromkeys(tuple(edge.data) for edge in document.edges):
        found |= claims(names, LINK_DATA, document.link_choices)
    limit = term_names(document).get("max_fibers")
    return found | document.columns | ({"max_fibers": limit} if limit else {})


def link_lookalikes(document: Document) -> dict[str, str]:
    """The unread attributes that look like a field which no link has, each with that field."""
    given, samples = link_field_names(document), _samples(edge.data for edge in document.edges)
    known = {*given.values(), *_known_kinds(document, samples, {})}
    names = [name for name in _but_capacity(samples, document) if name not in known]
    return lookalikes(names, samples.__getitem__, LINK_DATA, given, document.chosen)


def is_standard(name: str) -> bool:
    return bool(_STANDARD.fullmatch(key_of(name[:200])))


def _samples(attributes: Iterable[Mapping[str, Any]]) -> dict[str, tuple[str, ...]]:
    found: dict[str, dict[Any, None]] = {}
    for each in attributes:
        for name, value in each.items():
            if len(known := found.setdefault(name, {})) < SAMPLE:
                known[value if isinstance(value, str | int | float) else sample([value])] = None
    return {name: sample(values) for name, values in found.items() if not name.startswith(_OWN)}


def _known_kinds(document: Document, links: Mapping[str, Sequence[str]], nodes: Mapping[str, Any]) -> dict[str, Holds]:
    """The attributes that the file's origin explains. They keep their meaning in any format that it is converted to."""
    known: dict[str, Holds] = {}
    terms = term_names(document)
    known |= {terms[field]: Holds.LINK_COSTS for field in COSTS if field in terms}
    if sndlib.VERSION in document.data or sndlib.MODULES in terms:
        known |= dict.fromkeys((*sndlib.LINK_NUMBERS, sndlib.MODULES), Holds.PRICES)
    if "Internal" in nodes or document.is_topology_zoo:
        known |= {name: Holds.STANDARD for name in (*links, *nodes, *document.data) if _OF_ZOO.fullmatch(key_of(name))}
    if document.format.startswith(gnpy.TOPOLOGY):  # these tell which node or link a request's element belongs to
        known |= dict.fromkeys((gnpy.VIA, gnpy.TRANSCEIVERS), Holds.STANDARD)
    if any(f"{_OWN}channels" in edge.data for edge in document.edges[:SAMPLE]):
        known["weight"] = Holds.DRAWING  # wdm draws with it
    return known


def _but_capacity(samples: dict[str, tuple[str, ...]], document: Document) -> dict[str, tuple[str, ...]]:
    """In a graph, a capacity is one of traffic, and so no number of wavelengths."""
    return {name: values for name, values in samples.items() if document.columns or name.casefold() != "capacity"}
