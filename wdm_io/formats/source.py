"""A file that is about to be read, in each form by which a format knows it. A form is made when first asked for."""

import io
import re
import zipfile
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from wdm_io.formats import xml
from wdm_io.formats.json_text import parse_json
from wdm_io.raw.files import decode, marked_encoding

_HEAD = 100_000


@dataclass(repr=False)
class Source:
    data: bytes
    file: str
    wanted: str  # "links", "services" or "nodes", where a file holds several
    names: Collection[str] = ()  # expected in the text
    notes: list[str] = field(default_factory=list)

    @cached_property
    def head(self) -> str:
        """The start of the file, decoded well enough to tell its kind."""
        return self.data[:_HEAD].decode(marked_encoding(self.data) or "utf-8", "ignore").lstrip("\ufeff").lstrip()

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.file, self.notes, self.names)

    @property
    def is_xml(self) -> bool:
        return self.head.startswith("<")

    @property
    def is_json(self) -> bool:
        return bool(re.match(r"\{|\[\s*[\[{]", self.head))

    @cached_property
    def plain_head(self) -> str:
        """The first lines of text that is neither XML nor JSON, and nothing for those."""
        if self.is_xml or self.is_json:
            return ""
        head = re.sub(r"\r\n?", "\n", self.text[:_HEAD])
        return head if len(self.text) <= _HEAD else head.rpartition("\n")[0] or head

    @cached_property
    def root(self) -> xml.Element:
        return xml.parse(self.data, self.file, self.notes)

    @property
    def root_name(self) -> str:
        return xml.local_name(self.root) if self.is_xml else ""

    def has_child(self, *names: str) -> bool:
        return any(xml.child(self.root, name) is not None for name in names)

    @cached_property
    def json(self) -> dict[str, Any]:
        """The object that the file is, or else an empty one."""
        parsed = parse_json(self.text, self.file) if self.is_json else None
        return parsed if isinstance(parsed, dict) else {}

    @cached_property
    def members(self) -> list[str]:
        """The names in a ZIP archive. One that is damaged has none, and is left to the workbook's reader to name."""
        if not self.data.startswith(b"PK\x03\x04"):
            return []
        try:
            with zipfile.ZipFile(io.BytesIO(self.data)) as archive:
                return [name.lower() for name in archive.namelist()]
        except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError):
            return []
