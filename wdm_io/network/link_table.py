"""A table of links as a network."""

import re
from typing import Any

import numpy as np
import pyarrow as pa

from wdm_io.formats.sndlib import check_link_ids
from wdm_io.raw import limits
from wdm_io.raw.document import Document, Edge, Site, stated
from wdm_io.raw.field_names import LINK_COLUMNS
from wdm_io.raw.table import Column, Table
from wdm_io.raw.text import some, tidy
from wdm_io.raw.values import is_missing, kilometres

PLAN_COLUMNS = ("channels", "utilization")  # a plan's results, which the next plan would make untrue


def link_document(table: Table, nodes: Table | None = None) -> Document:
    """`nodes` is the table of a plan folder that has their labels and coordinates."""
    limits.LINKS.check(len(table.rows), table.file)
    fields = table.fields(LINK_COLUMNS)
    sources, targets = end_names(fields.pop("source")), end_names(fields.pop("target"))
    ids = fields.pop("link_id").texts.to_pylist() if "link_id" in fields else [None] * len(sources)
    others = [name for name in table.others(LINK_COLUMNS) if not (table.exact and name in PLAN_COLUMNS)]
    columns = {field: _field_values(field, column) for field, column in fields.items()}
    columns |= {name: column_values(table.column(table.names.index(name))) for name in others}
    edges = [
        Edge(name, source, target, stated(dict(zip(columns, values, strict=True))), f"row {row}")
        for name, source, target, row, *values in zip(ids, sources, targets, table.rows, *columns.values(), strict=True)
    ]
    check_link_ids(edges, table.file)
    sites = {site.id: site for site in _sites(nodes)} if nodes else {}
    for edge in edges:
        for end in (edge.source, edge.target):
            if end not in sites:
                sites[end] = Site(end, place=edge.place)
    table.note_ignored(others)
    _note_near_names(list(sites), table)
    return Document(table.file, f"link table ({table.format})", list(sites.values()), edges, notes=table.notes)


def end_names(column: Column) -> list[str]:
    """The nodes of a column. Where a data frame made all of them floats, "3.0" is the node "3"."""
    column.require()
    names = column.texts.to_pylist()
    if not column.table.exact and all(re.fullmatch(r"\d+[.,]0", name) for name in names):
        return [name[:-2] for name in names]
    return names


def _note_near_names(names: list[str], table: Table) -> None:
    """Here a slip in a name makes a new node, where a graph file would have an error."""
    first: dict[str, str] = {}
    near = [(first[key], name) for name in names if first.setdefault(key := tidy(name).casefold(), name) != name]
    if near and not table.exact:
        pairs = some([" / ".join(pair) for pair in near])
        table.notes.append(f"These nodes of {table.file} differ only in case or spacing, and stay apart: {pairs}.")


def _field_values(field: str, column: Column) -> list[Any]:
    if field == "length_km":
        return [None if np.isnan(length) else length for length in column.numbers(kilometres).tolist()]
    texts = [None if is_missing(text) else text for text in column.texts.to_pylist()]
    if field in ("fibers", "wavelengths"):
        return [int(text) if text and re.fullmatch(r"[0-9]{1,9}", text) else text for text in texts]
    return texts


def column_values(column: Column) -> list[Any]:
    """Numbers and truth values keep their type, and all else is text."""
    kind = column.values.type
    typed = pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_boolean(kind)
    return (column.values if typed else column.texts).to_pylist()


def _sites(nodes: Table) -> list[Site]:
    wanted = [name for name in ("label", "longitude", "latitude", "x", "y") if name in nodes.names]
    rows = nodes.cells.to_pylist() if "node_id" in nodes.names else []
    return [Site(str(row["node_id"]), stated({name: row[name] for name in wanted})) for row in rows]
