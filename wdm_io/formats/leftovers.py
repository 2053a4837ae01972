"""Collecting the keys of JSON, and the attributes and children of XML, that a reader has no use for."""

from collections.abc import Collection, Iterator, Mapping
from itertools import islice
from typing import Any

from wdm_io.formats import xml
from wdm_io.raw.bearing import Holds
from wdm_io.raw.ledger import ATTRIBUTE, ELEMENT, KEY, SAMPLE, Unread, sample


class Leftovers:
    """What many objects of one file left unread, with one entry for each name."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._found: dict[tuple[str, str, str, Holds | None], list[Any]] = {}

    def add(self, kind: str, name: str, of: str, values: Any = (), holds: Holds | None = None) -> None:
        known = self._found.setdefault((kind, name, of, holds), [])
        known += islice(values, SAMPLE - len(known))

    def add_keys(
        self, parent: Mapping[str, Any], used: Collection[str], of: str, prefix: str = "", holds: Holds | None = None
    ) -> None:
        """The keys of an object that are not `used`. One that is null or empty states nothing."""
        for key, value in parent.items():
            if key not in used and (leaves := list(islice(_leaves(value), SAMPLE))):
                is_table = isinstance(value, list) and isinstance(value[0], dict | list)
                # One number within an object is enough for it to matter.
                numbers = [leaf for leaf in leaves if not isinstance(leaf, str)]
                self.add(KEY, prefix + key, of, numbers or leaves, holds or (Holds.TABLE if is_table else None))

    def add_xml(
        self, element: xml.Element | None, attributes: Collection[str], children: Collection[str] | None, of: str
    ) -> None:
        """All of an element but these attributes and children. None stands for all its children."""
        if element is None:
            return
        for name, value in element.attrib.items():
            if name not in attributes and not str(name).startswith("{"):  # those belong to XML itself
                self.add(ATTRIBUTE, str(name), of, [value])
        for child in () if children is None else xml.children(element):
            if (name := xml.local_name(child)) not in (children or ()):
                self.add(ELEMENT, name, of, texts_within(child), Holds.TABLE if len(child) > 1 else None)

    def entries(self) -> list[Unread]:
        return [
            Unread(self.file, kind, name, of, sample(values), holds)
            for (kind, name, of, holds), values in self._found.items()
        ]


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _leaves(each)
    elif value not in (None, ""):
        yield value


def texts_within(element: xml.Element) -> Iterator[Any]:
    """The texts and attribute values of an element and of all within it."""
    for each in element.iter():
        if isinstance(each.tag, str) and xml.local_name(each) != "data":  # the key of a <data> is no value
            yield from each.attrib.values()
        if each.text and each.text.strip():
            yield each.text
