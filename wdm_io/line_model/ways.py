"""Which of GNPy's lines each link of its topology is, in both directions."""

from collections import defaultdict

from wdm_algos.errors import InputError
from wdm_algos.model import Network
from wdm_io.formats.gnpy import VIA
from wdm_io.formats.gnpy.own_names import is_degree, line_of
from wdm_io.formats.gnpy.topology_json import TopologyDocument
from wdm_io.raw.document import Data
from wdm_io.raw.text import quoted, split_names

_SAME_KM = 0.01


def ways_of(network: Network, lines: list[Data]) -> dict[str, list[list[list[str]]]]:
    """See `GnpyLine.ways`. A link that the topology has in one direction only has an empty way back."""
    document, ways = network.document, {}
    found = (_by_elements if isinstance(document, TopologyDocument) else _by_sites)(network, lines)
    for link, both in zip(network.links, found, strict=True):
        km = max(sum(line["km"] for line in way) for way in both)
        if not any(both) or abs(km - (link.length_km or 0)) > _SAME_KM * (1 + km):
            what = f"a line of {km:,.10g} km" if any(both) else "no line from ROADM to ROADM"
            cure = "Give each of its ends the type ROADM, and its length in the topology, or give --line builtin."
            raise InputError(f"GNPy finds {what} there", cure, document.file, f"link {quoted(link.id)}")
        ways[link.id] = [[[line["source"], line["first"]] for line in way] for way in both]
    return ways


def _by_elements(network: Network, lines: list[Data]) -> list[list[list[Data]]]:
    document, found = network.document, [[list[Data](), list[Data]()] for _ in network.links]
    by_first = {line["first"]: line for line in lines}
    # An export of wdm has a joint and a further ROADM on the way to a parallel link.
    joints = [line for line in lines if not line["km"]]
    into = {line["target"]: [line] for line in joints if is_degree(line["target"])}
    out_of = {line["source"]: [line] for line in joints if is_degree(line["source"])}
    for edge, link in zip(document.edges, document.edge_links, strict=True):
        if link is None or not (uids := document.line_elements.get(edge.place)):
            continue
        is_back, firsts = edge.source != network.nodes[network.links[link].source].id, uids[:1]
        if not edge.one_way and (own := line_of(uids[0])):
            firsts.append(own._replace(west=True).uid("booster"))
        for back, line in enumerate(filter(None, map(by_first.get, firsts))):
            found[link][is_back ^ back] = [*into.get(line["source"], ()), line, *out_of.get(line["target"], ())]
    return found


def _by_sites(network: Network, lines: list[Data]) -> list[list[list[Data]]]:
    """Of a workbook. Parallel links run through different sites, which GNPy puts into the names of the elements."""
    between, found = defaultdict(list), []
    for line in lines:
        between[tuple(" ".join(line[end].removeprefix("roadm ").split()) for end in ("source", "target"))].append(line)
    for link in network.links:
        ends = tuple(" ".join(network.nodes[end].id.split()) for end in (link.source, link.target))
        sites, km = split_names(str(link.attributes.get(VIA, ""))), link.length_km or 0
        both = []
        for rivals, ahead in ((between[ends], ends[1]), (between[ends[::-1]], ends[0])):
            marks = [mark for site in filter(None, sites) or () for mark in (f" {site})", f" to {site}\n")]
            marks = marks or [f" {ahead})", f" to {ahead}\n"]
            ranks = [(not any(m in f"{line['first']}\n" for m in marks), abs(line["km"] - km)) for line in rivals]
            both.append([rivals.pop(ranks.index(min(ranks)))] if rivals else [])
        found.append(both)
    return found
