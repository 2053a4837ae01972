"""Finding the node or link that a name in another file means."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from wdm_algos.errors import InputError
from wdm_algos.model import Network
from wdm_io.network.own_document import document_of
from wdm_io.raw.text import quoted, some, suggestion, tidy


class Names:
    """An id decides first, then an id but for stray spaces, then another name such as a label."""

    def __init__(self, kind: str, file: str, ids: list[str], others: Iterable[tuple[str, int]] = ()) -> None:
        self.kind, self.file, self.ids, self.others = kind, file, ids, list(others)
        self.by_id = {name: index for index, name in enumerate(ids)}

    @classmethod
    def of_nodes(cls, network: Network) -> "Names":
        labels = ((node.label, index) for index, node in enumerate(network.nodes) if node.label)
        return cls("node", _file_of(network), [node.id for node in network.nodes], labels)

    @classmethod
    def of_links(cls, network: Network) -> "Names":
        """A merged link answers to the ids of both twins."""
        document = document_of(network)
        edges = zip(document.edges, document.edge_links, strict=True)
        twins = ((edge.id, link) for edge, link in edges if edge.id and link is not None)
        return cls("link", _file_of(network), [link.id for link in network.links], twins)

    @property
    def known(self) -> list[str]:
        return self.ids + [name for name, _ in self.others]

    def find(self, name: str) -> int:
        if name in self.by_id:
            return self.by_id[name]
        plain = tidy(name)
        for spelling in (plain, re.sub(r"^(-?\d+)[.,]0+$", r"\1", plain)):
            for index in self._indexes:
                found = index.get(spelling, [])
                if len(found) == 1:
                    return found[0]
                if found:
                    ids = some([self.ids[number] for number in found], 20)
                    cause = f"{len(found)} {self.kind}s in {self.file} are called {quoted(name)}"
                    raise InputError(cause, f"Write the id of the one that you mean: {ids}.")
        cure = suggestion(plain, self.known) or f"Its {self.kind}s are {some(self.ids)}."
        raise InputError(f"no {self.kind} {quoted(name)} in {self.file}", cure)

    @cached_property
    def _indexes(self) -> list[dict[str, list[int]]]:
        indexes: list[dict[str, list[int]]] = [defaultdict(list), defaultdict(list)]
        for index, names in zip(indexes, (self.by_id.items(), self.others), strict=True):
            for name, number in names:
                index[tidy(name)].append(number)
        return indexes


def _file_of(network: Network) -> str:
    return network.document.file if network.document else "the network"
