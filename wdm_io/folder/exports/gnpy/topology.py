"""The network as GNPy's elements. GNPy cuts the fibers into spans itself, and adds the amplifiers after the first."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model import Node, Plan
from wdm_algos.optics.quality import link_losses
from wdm_io.folder.exports.gnpy.library import FIBER_TYPE
from wdm_io.folder.exports.gnpy.names import GnpyNames, spelt_out
from wdm_io.formats.gnpy.own_names import Line
from wdm_io.raw.document import Data
from wdm_io.raw.text import counted, some

# GNPy's time grows with the square of the fibers, lit or not.
MOST_DARK = 8
_DECIMALS = 6  # of GNPy's lengths and coordinates


class Topology:
    """GNPy tells the way back by its two ROADMs, so it would confuse two fibers between the same nodes.

    Each after the first therefore has a ROADM of its own at the link's source, behind a joint without loss.
    """

    def __init__(self, plan: Plan, names: GnpyNames, notes: list[str]) -> None:
        self.network, self.names = plan.network, names
        links = plan.network.links
        if unmeasured := [link.id for link in links if link.length_km is None]:
            cause = f"GNPy needs every length, and {counted(len(unmeasured), 'link')} had none: {some(unmeasured)}"
            raise InputError(cause, "Give the links a length_km, or the nodes coordinates, and plan again.")
        stated = np.array([link.fibers or 1 for link in links], int)
        self.fibers = np.minimum(stated, MOST_DARK)
        np.maximum.at(self.fibers, plan.paths.items >> 1, plan.fiber)
        if left_out := int(np.maximum(stated - self.fibers, 0).sum()):
            notes.append(f"Left out, as they would only slow GNPy: {counted(left_out, 'dark fiber')} of large cables.")
        first_between: dict[frozenset[int], int] = {}
        for number, link in enumerate(links):
            first_between.setdefault(frozenset((link.source, link.target)), number)
        self.direct = set(first_between.values())

    def transceiver(self, node: int) -> str:
        return f"trx {self.names.nodes[node]}"

    def route_hops(self, arc: int, fiber: int) -> list[str]:
        """What a request cites to take this fiber: an element from each stretch between two ROADMs."""
        line = self._line(arc, fiber)
        parts = ["booster"] if self._is_direct(arc >> 1, fiber) else ["joint", "booster"]
        return [line.uid(part) for part in (reversed(parts) if line.west else parts)]

    def as_json(self) -> Data:
        connections = ({"from_node": a, "to_node": b} for chain in self._chains() for a, b in pairwise(chain))
        about = {"network_name": spelt_out(self.network.name)} if self.network.name else {}
        return about | {"elements": self._elements(), "connections": connections}

    def _elements(self) -> Iterator[Data]:
        places = [_place(node) for node in self.network.nodes]
        for node, place in enumerate(places):
            yield {"uid": self.transceiver(node), "type": "Transceiver", "metadata": place}
            yield {"uid": self._roadm(node), "type": "Roadm", "metadata": place}
        losses = link_losses(self.network).tolist()
        for arc, fiber in self._lines():
            line, link = self._line(arc, fiber), self.network.links[arc >> 1]
            if not self._is_direct(arc >> 1, fiber):
                if not line.west:
                    yield {"uid": line.degree, "type": "Roadm", "metadata": places[link.source]}
                yield {"uid": line.uid("joint"), "type": "Fused", "params": {"loss": 0}}
            yield {"uid": line.uid("booster"), "type": "Edfa"}
            km = round(link.length_km or 0.0, _DECIMALS)
            params = {"length": km, "length_units": "km", "loss_coef": losses[arc >> 1]}
            yield {"uid": line.uid("fiber"), "type": "Fiber", "type_variety": FIBER_TYPE, "params": params}

    def _chains(self) -> Iterator[list[str]]:
        for node in range(len(self.network.nodes)):
            yield [self.transceiver(node), self._roadm(node), self.transceiver(node)]
        for arc, fiber in self._lines():
            line = self._line(arc, fiber)
            chain = [line.uid("booster"), line.uid("fiber")]
            if not self._is_direct(arc >> 1, fiber):
                joint = line.uid("joint")
                chain = [*chain, line.degree, joint] if line.west else [joint, line.degree, *chain]
            yield [self._roadm(self.network.arc_tail[arc]), *chain, self._roadm(self.network.arc_head[arc])]

    def _lines(self) -> Iterator[tuple[int, int]]:
        """The arc and the fiber of each."""
        for link, count in enumerate(self.fibers.tolist()):
            yield from ((arc, fiber) for fiber in range(1, count + 1) for arc in (2 * link, 2 * link + 1))

    def _line(self, arc: int, fiber: int) -> Line:
        return Line(self.names.links[arc >> 1], fiber, west=bool(arc & 1))

    def _is_direct(self, link: int, fiber: int) -> bool:
        return fiber == 1 and link in self.direct

    def _roadm(self, node: int) -> str:
        return f"roadm {self.names.nodes[node]}"


def _place(node: Node) -> Data:
    location: Data = {"city": spelt_out(node.label or node.id)}
    if node.latitude is not None and node.longitude is not None:
        location |= {"latitude": round(node.latitude, _DECIMALS), "longitude": round(node.longitude, _DECIMALS)}
    return {"location": location}
