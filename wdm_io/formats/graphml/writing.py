"""What the GraphML for Gephi and that for yEd have in common: typed keys, and the text of the elements."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count, islice
from typing import Any, TypeVar

from wdm_io.formats import sndlib, xml
from wdm_io.raw.document import YED, Data, Document
from wdm_io.raw.values import text_of

NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_BATCH = 2_000
Item = TypeVar("Item")


class KeyTable:
    """The keys for one kind of element. Each has the narrowest type that holds all its values."""

    def __init__(self, domain: str, rows: Iterable[Data], ids: Iterator[str], has_long: bool = True) -> None:
        self.domain = domain
        values: dict[str, list[Any]] = defaultdict(list)
        for batch in batches(rows):
            for _, columns in _alike(batch):
                for name, column in columns:
                    values[name] += column
        self.types = {name: _type_of(column, has_long) for name, column in values.items()}
        self.ids = {name: next(ids) for name in values}

    def declarations(self) -> list[str]:
        return [
            f'<key id="{self.ids[name]}" for="{self.domain}" attr.name="{xml.attribute(name)}" attr.type="{kind}"/>'
            for name, kind in self.types.items()
        ]

    def data(self, row: Data) -> str:
        return next(self.each_data([row]))

    def each_data(self, rows: Iterable[Data]) -> Iterator[str]:
        """The `<data>` elements of each row. They are made column by column, which is several times as fast."""
        for batch in batches(rows):
            texts = [""] * len(batch)
            for members, columns in _alike(batch):
                cells = zip(*(self._cells(name, column) for name, column in columns), strict=True)
                for member, text in zip(members, map("".join, cells), strict=False):
                    texts[member] = text
            yield from texts

    def _cells(self, name: str, column: list[Any]) -> Iterable[str]:
        opening, text_for = f'<data key="{self.ids[name]}">', _TEXTS[self.types[name]]
        kinds = set(map(type, column))
        # Each different value is written once, unless types mix: 1, 1.0 and True are one key of a dictionary.
        distinct = set(column) if kinds in ({str}, {int}, {float}, {bool}) else column
        repeats = len(distinct) < len(column)
        values = list(distinct if repeats else column)
        texts = escaped(values, xml.content) if kinds == {str} else map(text_for, values)
        cells = ["" if text is None else f"{opening}{text}</data>" for text in texts]
        if len(cells) == 1:
            return cells * len(column)
        return map(dict(zip(values, cells, strict=True)).__getitem__, column) if repeats else cells


def batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    rest = iter(items)
    while batch := list(islice(rest, _BATCH)):
        yield batch


def in_pieces(lines: Iterable[str]) -> Iterator[str]:
    """The text of these lines, a few thousand at a time, so that a large file never stands in memory whole."""
    return ("\n".join([*batch, ""]) for batch in batches(lines))


def key_ids(prefix: str = "d") -> Iterator[str]:
    """Plain numbered ids, since Gephi takes two names that differ only in case for one."""
    return (f"{prefix}{number}" for number in count())


def graph_data(document: Document) -> Data:
    return document.data | ({sndlib.DEMANDS: sndlib.demands_text(document.demands)} if document.demands else {})


def graph_tag(document: Document) -> str:
    """Twins are told from parallel links by their direction, so a graph with twins is directed.

    yEd marks every graph as directed, which says nothing about its links. Their ids keep its twins together.
    """
    links = [link for link in document.edge_links if link is not None]
    directed = document.format != YED and (document.directed or len(set(links)) < len(links))
    return f'<graph id="G" edgedefault="{"directed" if directed else "undirected"}">'


def edge_tags(document: Document) -> list[str]:
    """The opening tag of each edge, still without its closing bracket."""
    edges = document.edges
    columns = [str(edge.id) for edge in edges], [edge.source for edge in edges], [edge.target for edge in edges]
    parts = zip(*(escaped(column, xml.attribute) for column in columns), strict=True)
    return [f'<edge id="{name}" source="{source}" target="{target}"' for name, source, target in parts]


def node_tags(document: Document) -> list[str]:
    return [f'<node id="{name}">' for name in escaped([site.id for site in document.sites], xml.attribute)]


def escaped(texts: list[str], escape: Callable[[str], str]) -> list[str]:
    """Most often no text needs escaping, which one look at them all shows."""
    together = " ".join(texts)
    return texts if escape(together) == together else list(map(escape, texts))


def _alike(rows: list[Data]) -> Iterator[tuple[list[int], list[tuple[str, list[Any]]]]]:
    """For each group of rows with the same names in the same order: their indices, and their columns by name."""
    groups = defaultdict(list)
    for index, names in enumerate(map(tuple, rows)):
        groups[names].append(index)
    for names, members in groups.items():
        values = list(chain.from_iterable(map(dict.values, map(rows.__getitem__, members))))
        yield members, [(name, values[at :: len(names)]) for at, name in enumerate(names)]


def _type_of(values: list[Any], has_long: bool) -> str:
    kinds = set(map(type, values))
    if kinds == {bool}:
        return "boolean"
    if bool in kinds or not all(issubclass(kind, int | float) for kind in kinds):
        return "string"
    if kinds != {int}:
        return "double"
    largest = max(max(values), -1 - min(values))
    if largest < 2**31:
        return "int"
    return "long" if has_long and largest < 2**63 else "double" if largest <= 2**53 else "string"


def _double(value: float) -> str | None:
    """Gephi reports nan and inf as errors, so they are left out."""
    return str(value) if isinstance(value, int) or math.isfinite(value) else None


def _string(value: Any) -> str | None:
    return None if value != value else xml.content(value if isinstance(value, str) else text_of(value))


_TEXTS: dict[str, Callable[[Any], str | None]] = {
    "boolean": text_of,
    "int": str,
    "long": str,
    "double": _double,
    "string": _string,
}
