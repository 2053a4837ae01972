"""GNPy's requests fitted to a network. Their routes list elements to pass, which need not make a whole path."""

from collections import defaultdict
from dataclasses import replace

import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_algos.model import Network
from wdm_algos.notes import Caution
from wdm_io.formats import gnpy
from wdm_io.network.names import Names
from wdm_io.raw.table import Table
from wdm_io.raw.text import counted, join_names, some, split_names
from wdm_io.raw.values import text_of


def fitted_requests(table: Table, network: Network, nodes: Names) -> Table:
    """The table with nodes for transceivers, and only those routes that are whole paths. Any other table stays."""
    if table.format != gnpy.SERVICES or "working_path" not in table.names:
        return table
    ways, columns = _Ways(network, nodes), table.cells.to_pydict()
    for end in ("source", "target"):
        columns[end] = [ways.homes.get(name, name) for name in columns[end]]
    columns.setdefault("working_links", [""] * len(table.rows))
    partial = []
    for row, text in enumerate(columns["working_path"]):
        if not text:
            continue
        hops = [ways.homes.get(name, name) for name in split_names(text, ">")]
        path, links = ways.follow(hops)
        columns["working_path"][row], columns["working_links"][row] = join_names(path, ">"), join_names(links, ">")
        if not path and len(set(hops)) > 2:
            partial.append(columns["service_id"][row])
    if partial:
        what = f"Not applied: the route, in {counted(len(partial), 'request')} of {table.file}: {some(partial)}."
        table.notes.append(Caution(f"{what} A route binds only if it names every node of a path, in order."))
    return replace(table, cells=pa.table({name: pa.array(cells, pa.string()) for name, cells in columns.items()}))


class _Ways:
    def __init__(self, network: Network, nodes: Names) -> None:
        self.network, self.nodes = network, nodes
        self.homes = {
            name: node.id for node in network.nodes for name in _listed(node.attributes.get(gnpy.TRANSCEIVERS))
        }
        self.homes = {name: home for name, home in self.homes.items() if name not in nodes.by_id}
        self.between: dict[tuple[int, int], list[int]] = defaultdict(list)
        self.via = [set(_listed(link.attributes.get(gnpy.VIA))) for link in network.links]
        self.line_sites = set().union(*self.via)
        for number, link in enumerate(network.links):
            self.between[link.source, link.target].append(number)
            self.between[link.target, link.source].append(number)

    def follow(self, hops: list[str]) -> tuple[list[str], list[str]]:
        """The nodes of the path, and its links where an amplifier site decides between them. Nothing if it is none."""
        path: list[int] = []
        choices, passed = [], set[str]()
        for hop in hops:
            if hop in self.line_sites and hop not in self.nodes.by_id:
                passed.add(hop)
                continue
            try:
                node = self.nodes.find(hop)
            except InputError:
                return [], []
            if path and node != path[-1]:
                choices.append([link for link in self.between.get((path[-1], node), ()) if passed <= self.via[link]])
                passed = set()
            path += [node] * (not path or node != path[-1])
        if not choices or not all(choices) or passed or len(set(path)) < len(path):
            return [], []
        links = [self.network.links[fitting[0]].id for fitting in choices] if self.line_sites.intersection(hops) else []
        return [self.network.nodes[node].id for node in path], links


def _listed(value: object) -> list[str]:
    return list(filter(None, split_names(text_of(value))))
