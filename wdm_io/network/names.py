"""Finding the node or link that a name in another file means."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from wdm_algos.errors import InputError
from wdm_algos.model import Network
from wdm_algos.notes import Caution
from wdm_io.network.own_document import document_of
from wdm_io.raw.text import quoted, some, suggestion, tidy
from wdm_io.raw.units import key_of
from wdm_io.raw.values import text_of


class Names:
    """An id decides first, then an id but for stray spaces, then another name such as a label, then a spare one."""

    def __init__(
        self,
        kind: str,
        file: str,
        ids: list[str],
        others: Iterable[tuple[str, int]] = (),
        spare: Iterable[tuple[str, int]] = (),
    ) -> None:
        self.kind, self.file, self.ids, self.others, self.spare = kind, file, ids, list(others), list(spare)
        self.by_id = {name: index for index, name in enumerate(ids)}
        self._found_by_id: dict[str, None] = {}

    @classmethod
    def of_nodes(cls, network: Network) -> "Names":
        """igraph writes the ids n0, n1, ..., and keeps those that it read as the attribute id."""
        labels = ((node.label, index) for index, node in enumerate(network.nodes) if node.label)
        spare = (
            (text_of(value), index)
            for index, node in enumerate(network.nodes)
            for name, value in node.attributes.items()
            if key_of(name) in ("id", "nodeid", "name") and text_of(value)
        )
        return cls("node", _file_of(network), [node.id for node in network.nodes], labels, spare)

    @classmethod
    def of_links(cls, network: Network) -> "Names":
        """A merged link answers to the ids of both twins."""
        document = document_of(network)
        edges = zip(document.edges, document.edge_links, strict=True)
        twins = ((edge.id, link) for edge, link in edges if edge.id and link is not None)
        return cls("link", _file_of(network), [link.id for link in network.links], twins)

    @property
    def known(self) -> list[str]:
        return self.ids + [name for name, _ in self.others + self.spare]

    def has(self, name: str) -> bool:
        return len(self._bearers(name)) == 1

    def is_shared(self, name: str) -> bool:
        return len(self._bearers(name)) > 1

    def find(self, name: str) -> int:
        found = self._bearers(name)
        if len(found) == 1:
            if self.others and self.ids[found[0]] == tidy(name):
                self._found_by_id[tidy(name)] = None
            return found[0]
        if found:
            ids = some([self.ids[number] for number in found], 20)
            cause = f"{len(found)} {self.kind}s in {self.file} are called {quoted(name)}"
            raise InputError(cause, f"Write the id of the one that you mean: {ids}.")
        cure = suggestion(tidy(name), self.known) or f"Its {self.kind}s are {some(self.ids)}."
        raise InputError(f"no {self.kind} {quoted(name)} in {self.file}", cure)

    def doubts(self, file: str) -> list[Caution]:
        """About the names found so far that are one node's id and another's label."""
        labels = self._indexes[1] if self.others else {}
        both = [name for name in self._found_by_id if name in labels and self.by_id[name] not in labels[name]]
        what = f"These names in {file} are each the id of one {self.kind} and the label of another in {self.file}"
        return [Caution(f"{what}, and were read as ids: {some(both)}.")] if both else []

    def _bearers(self, name: str) -> list[int]:
        if name in self.by_id:
            return [self.by_id[name]]
        plain = tidy(name)
        spellings = (plain, re.sub(r"^(-?\d+)[.,]0+$", r"\1", plain))
        *sure, spare = self._indexes
        tried = [*((index, each) for each in spellings for index in sure), *((spare, each) for each in spellings)]
        return next((index[spelling] for index, spelling in tried if spelling in index), [])

    @cached_property
    def _indexes(self) -> list[dict[str, list[int]]]:
        indexes: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(3)]
        for index, names in zip(indexes, (self.by_id.items(), self.others, dict.fromkeys(self.spare)), strict=True):
            for name, number in names:
                index[tidy(name)].append(number)
        return indexes


def _file_of(network: Network) -> str:
    return network.document.file if network.document else "the network"
