"""Reading a file of any format, which is known by its content."""

from collections.abc import Collection
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_io.formats import xml
from wdm_io.formats.delimited import read_delimited
from wdm_io.formats.graphml.reading import read_graphml
from wdm_io.formats.parquet import read_parquet
from wdm_io.formats.sndlib import native_format as sndlib_native
from wdm_io.formats.sndlib.xml_format import read_sndlib_xml
from wdm_io.raw import limits
from wdm_io.raw.document import Document
from wdm_io.raw.files import decode, marked_encoding, read_bytes
from wdm_io.raw.table import Table
from wdm_io.raw.text import quoted

_FORMATS = "Give GraphML, SNDlib, Parquet, CSV or XLSX."
_PART_SUFFIXES = (".parquet", ".parq", ".pq", ".csv", ".tsv", "")
_FOREIGN = {
    b"\x1f\x8b": ("compressed with gzip", "Unpack it first."),
    b"\xd0\xcf\x11\xe0": ("an old or encrypted Excel workbook", "Save it as XLSX without a password."),
    b"%PDF": ("a PDF", _FORMATS),
    b"ARROW1": ("an Arrow (Feather) file", "Save it as Parquet."),
}


def read_file(path: Path, wanted: str = "services", names: Collection[str] = ()) -> Document | Table:
    """`wanted` ("links" or "services") picks a workbook's sheet. `names` are expected in the text."""
    if path.is_dir():
        return _read_parts(path, wanted, names)
    data, file = read_bytes(path), str(path)
    notes: list[str] = []
    if data.startswith(b"PAR1"):
        return read_parquet(data, file)
    if data.startswith(b"PK\x03\x04"):
        from wdm_io.formats.xlsx import read_xlsx

        return read_xlsx(data, file, wanted)
    for start, (what, cure) in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(f"this is {what}", cure, file)
    head = data[:4096].decode(marked_encoding(data) or "utf-8", "ignore").lstrip("\ufeff").lstrip()
    if head.startswith("<"):
        return _read_xml(data, file, notes)
    if head.startswith(("{", "[{")):
        raise InputError("this is JSON", _FORMATS, file)
    text = decode(data, file, notes, names)
    if not text.strip():
        raise InputError("the file is empty", "Save or copy it again.", file)
    if sndlib_native.SIGNATURE.search(text[:100_000]):
        return sndlib_native.read_sndlib_native(text, file, notes)
    table = read_delimited(text, file)
    table.notes += notes
    return table


def _read_xml(data: bytes, file: str, notes: list[str]) -> Document:
    root = xml.parse(data, file, notes)
    name = xml.local_name(root)
    if name == "graphml":
        return read_graphml(root, data, file, notes)
    if name == "network":
        return read_sndlib_xml(root, file, notes)
    raise InputError(f"the XML is a <{name}>", "Give a <graphml> file or an SNDlib <network>.", file, "line 1")


def _read_parts(folder: Path, wanted: str, names: Collection[str]) -> Table:
    """A table that Spark or Dask wrote in parts. Its rows count on from part to part."""
    if (folder / "summary.json").exists():
        raise InputError("this is a plan folder", f"Give its {wanted}.parquet.", str(folder))
    paths = [
        path
        for path in sorted(folder.rglob("*"), key=_natural_order)
        if path.is_file() and path.suffix.lower() in _PART_SUFFIXES and path.stat().st_size
        if not any(part.startswith(("_", ".")) for part in path.relative_to(folder).parts)
    ]
    if not paths:
        raise InputError("the folder holds no Parquet or CSV parts", "Give a file, or a folder of parts.", str(folder))
    limits.FILE_BYTES.check(sum(path.stat().st_size for path in paths), str(folder))
    parts: list[Table] = []
    rows = 0
    for path in paths:
        parts.append(_read_part(path, folder, wanted, names))
        rows += len(parts[-1].rows)
        limits.SERVICES._replace(what="rows").check(rows, str(folder))
        if sorted(parts[-1].names) != sorted(parts[0].names):
            cure = "Keep only the parts of one table in the folder."
            raise InputError(f"its columns differ from those of {quoted(paths[0].name)}", cure, str(path))
    table = parts[0]
    table.file, table.format, table.rows = str(folder), f"folder of {table.format} parts", np.arange(1, rows + 1)
    table.cells = _joined(parts)
    return table


def _natural_order(path: Path) -> list[tuple[int, str]]:
    """part.2 comes before part.10."""
    return [(len(part), part) for part in path.parts]


def _read_part(path: Path, folder: Path, wanted: str, names: Collection[str]) -> Table:
    part = read_file(path, wanted, names)
    if not isinstance(part, Table):
        raise InputError("this is no table", "Keep only the parts of one table in the folder.", str(path))
    # A folder such as protection=shared holds a column's value for all the rows below it.
    for name, equals, value in (unquote(level).partition("=") for level in path.relative_to(folder).parent.parts):
        if equals and name not in part.names:
            cell = pa.scalar(None if value == "__HIVE_DEFAULT_PARTITION__" else value, pa.string())
            part.cells = part.cells.append_column(name, pa.repeat(cell, len(part.rows)))
    return part


def _joined(parts: list[Table]) -> pa.Table:
    try:
        return pa.concat_tables([part.cells for part in parts], promote_options="permissive")
    except pa.ArrowException:
        # The parts disagree on a type, as where one has integer ids and another text.
        names = parts[0].names
        columns = [pa.chunked_array([part.column(part.names.index(name)).texts for part in parts]) for name in names]
        return pa.table(columns, names=names)
