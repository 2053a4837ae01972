"""What the GraphML for Gephi and that for yEd have in common: typed keys, and the text of the elements."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import count
from typing import Any

from wdm_io.formats import sndlib, xml
from wdm_io.raw.document import Data, Document
from wdm_io.raw.values import text_of

NAMESPACE = "http://graphml.graphdrawing.org/xmlns"


class KeyTable:
    """The keys for one kind of element. Each has the narrowest type that holds all its values."""

    def __init__(self, domain: str, rows: Iterable[Data], ids: Iterator[str], has_long: bool = True) -> None:
        self.domain = domain
        values: dict[str, list[Any]] = {}
        for row in rows:
            for name, value in row.items():
                values.setdefault(name, []).append(value)
        self.types = {name: _type_of(column, has_long) for name, column in values.items()}
        self.ids = {name: next(ids) for name in values}
        self._text: dict[str, Callable[[Any], str | None]] = {name: _TEXTS[kind] for name, kind in self.types.items()}

    def declarations(self) -> list[str]:
        return [
            f'<key id="{self.ids[name]}" for="{self.domain}" attr.name="{xml.attribute(name)}" attr.type="{kind}"/>'
            for name, kind in self.types.items()
        ]

    def data(self, row: Data) -> str:
        return "".join(
            [
                f'<data key="{self.ids[name]}">{text}</data>'
                for name, value in row.items()
                if (text := self._text[name](value)) is not None
            ]
        )


def key_ids(prefix: str = "d") -> Iterator[str]:
    """Plain numbered ids, since Gephi takes two names that differ only in case for one."""
    return (f"{prefix}{number}" for number in count())


def graph_data(document: Document) -> Data:
    return document.data | ({sndlib.DEMANDS: sndlib.demands_text(document.demands)} if document.demands else {})


def graph_tag(document: Document) -> str:
    """Twins are told from parallel links by their direction, so a graph with twins is directed."""
    links = [link for link in document.edge_links if link is not None]
    directed = document.directed or len(set(links)) < len(links)
    return f'<graph id="G" edgedefault="{"directed" if directed else "undirected"}">'


def edge_tags(document: Document) -> list[str]:
    """The opening tag of each edge, still without its closing bracket."""
    quote = lru_cache(None)(xml.attribute)
    return [
        f'<edge id="{xml.attribute(str(edge.id))}" source="{quote(edge.source)}" target="{quote(edge.target)}"'
        for edge in document.edges
    ]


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
