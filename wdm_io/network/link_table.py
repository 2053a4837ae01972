"""A table of links, or a matrix of distances, as a network."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import chain, compress
from typing import Any

import numpy as np
import pyarrow as pa

from wdm_io.formats.sndlib import check_link_ids
from wdm_io.network.distance_matrix import matrix_document
from wdm_io.network.link_fields import link_fields, risk_groups, slot_spacing
from wdm_io.network.own_document import NODE_FIELDS
from wdm_io.network.spans.span_fields import RANGES
from wdm_io.network.twins import LINK_ID, undirected_rows
from wdm_io.raw import limits
from wdm_io.raw.clutter import without_clutter
from wdm_io.raw.document import Document, Edge, Site, stated
from wdm_io.raw.doubtful_names import passed_over, read_forgivingly
from wdm_io.raw.field_names import LINK_COLUMNS, LINK_TERMS, UNREAD, Choice, claims, unread
from wdm_io.raw.headless import with_header
from wdm_io.raw.matrix import matrix_in
from wdm_io.raw.measures import measured
from wdm_io.raw.near_names import doubt_near_names
from wdm_io.raw.share_columns import unavailabilities
from wdm_io.raw.table import Column, Table
from wdm_io.raw.text import join_names, split_names, tidy, whole_names
from wdm_io.raw.values import is_missing, located, plain_number
from wdm_io.raw.vocabulary import FIELDS

# A plan's results, which the next would make untrue.
PLAN_COLUMNS = (
    "channels",
    "utilization",
    "capacity",
    "free",
    "widest_free_block",
    "bands_lit",
    "owned_fibers",
    "fibers_chosen",
    "lit_before",
)


def link_document(table: Table, nodes: Table | None = None) -> Document:
    """`nodes` is the table of a plan folder that has their labels, coordinates and limits."""
    if matrix := matrix_in(table):
        return replace(matrix_document(matrix), beside=table.beside, left_unread=table.left_unread)
    limits.LINKS.check(len(table.rows), table.file)
    table = without_clutter(with_header(table, "length_km"))
    (edges, others), chosen, warnings = read_forgivingly(
        lambda chosen: _edges(replace(table, chosen=chosen)),
        table.names,
        table.sample,
        LINK_COLUMNS,
        table.chosen,
        table.notes,
    )
    warnings |= passed_over(table.names, LINK_COLUMNS, chosen, table.file)
    # The other columns become attributes, and reach the ledger as such.
    table.leave_unread(warnings, "links", warnings)
    sites = {site.id: site for site in _sites(nodes)} if nodes else {}
    for edge in edges:
        for end in (edge.source, edge.target):
            if end not in sites:
                sites[end] = Site(end, place=edge.place)
    table.notes += [] if table.exact else doubt_near_names(sites, "nodes", table.file)
    document = Document(table.file, f"link table ({table.format})", list(sites.values()), edges, notes=table.notes)
    document.beside, document.columns = table.beside, claims(table.names, LINK_COLUMNS, chosen)
    document.left_unread = table.left_unread
    dismissed = {choice.name for choice in chosen if choice.field == UNREAD}
    document.chosen = unread(name for name in others if name in dismissed and name not in document.columns)
    document.chosen += tuple(Choice("fibers", "fibers") for choice in chosen if choice.field == "fibers")
    document.chosen += tuple(choice for choice in chosen if choice.field in LINK_TERMS.values())
    document.unread = unread(name for name in others if name not in document.columns)
    return document


def end_names(column: Column) -> list[str]:
    """The nodes of a column. Where a data frame made all of them floats, "3.0" is the node "3"."""
    return both_ends(column)[0]


def both_ends(*columns: Column) -> list[list[str]]:
    """As `end_names`, with one reading of each name in all these columns."""
    for column in columns:
        column.require()
    names = [column.texts.to_pylist() for column in columns]
    if columns[0].table.exact:
        return names
    # Two spellings that look the same, as with a no-break space, are one name.
    plain = {name: tidy(name) for name in set(chain(*names))}
    uses = Counter(plain.values())
    spelling = {name: tidied if uses[tidied] > 1 else name for name, tidied in plain.items()}
    return whole_names(*([spelling[name] for name in column] for column in names))


def _edges(table: Table) -> tuple[list[Edge], list[str]]:
    """The rows, with each field under its own name, and the columns that give none."""
    fields = table.all_fields(LINK_COLUMNS)
    for column in (each for field in ("source", "target", "link_id", "srlg") for each in fields.get(field, ())):
        column.doubt_dates()
    sources, targets = both_ends(fields.pop("source")[0], fields.pop("target")[0])
    # A plan's table is known by its columns too, since it may have been through another program.
    ours = "link_id" in fields and (table.exact or {"channels", "utilization"} <= set(table.names))
    ids = fields.pop("link_id")[0].texts.to_pylist() if "link_id" in fields else [None] * len(sources)
    others = [name for name in table.others(LINK_COLUMNS) if not (ours and name in PLAN_COLUMNS)]
    undirected = undirected_rows(table, others)
    columns = {field: _field_values(field, found, others) for field, found in fields.items()}
    if spacing := slot_spacing({field: found[0].name for field, found in fields.items()}):
        columns["spacing_ghz"] = [each or spacing for each in columns.get("spacing_ghz", [None] * len(sources))]
    columns |= {f"input_{name}" if name in columns else name: column_values(table.named(name)) for name in others}
    edges = [
        Edge(name, source, target, stated(dict(zip(columns, values, strict=True))), f"row {row}", one_way=not ours)
        for name, source, target, row, *values in zip(ids, sources, targets, table.rows, *columns.values(), strict=True)
    ]
    for edge in edges if ours else ():  # a plan with WDM systems may have left a link without a fiber
        edge.data = {name: value for name, value in edge.data.items() if value or name not in ("fibers", "max_fibers")}
    for edge in compress(edges, undirected):
        edge.one_way = False
    _pair_by_id(edges)
    check_link_ids(edges, table.file)
    _check_values(edges, [field for field in fields if field not in ("length_km", "srlg")], table.file)
    return edges, others


def _check_values(edges: list[Edge], fields: list[str], file: str) -> None:
    """Here, and not only when the links are built, so that a guessed column that does not fit can be left out."""
    seen = set()
    for edge in edges if fields else ():
        values = {field: edge.data[field] for field in fields if field in edge.data}
        if (key := tuple(values.items())) not in seen:
            seen.add(key)
            with located(file, edge.place):
                link_fields(values)


def _pair_by_id(edges: list[Edge]) -> None:
    """Two opposite rows with one id say themselves that they are one link."""
    by_id: dict[str | None, list[Edge]] = defaultdict(list)
    for edge in edges:
        by_id[edge.id].append(edge)
    for name, (first, *rest) in by_id.items():
        if name and [(edge.target, edge.source) for edge in rest] == [(first.source, first.target)]:
            first.data[LINK_ID] = rest[0].data[LINK_ID] = name
            rest[0].id = None


def _field_values(field: str, columns: list[Column], others: list[str]) -> list[Any]:
    """A column that gives the units is taken out of `others`."""
    if units := FIELDS[field].units:
        numbers, unit_column = measured(columns[0], units)
        others[:] = [name for name in others if name != unit_column]
        return [None if np.isnan(number) else number for number in numbers.tolist()]
    if field == "unavailability":
        return [None if np.isnan(share) else share for share in unavailabilities(columns[0]).tolist()]
    if field == "srlg":
        return [_one_cell(cells) for cells in zip(*map(_group_cells, columns), strict=True)]
    texts = [None if is_missing(text) else text for text in columns[0].texts.to_pylist()]
    if field in ("spacing_ghz", "first_thz", *RANGES):
        return [plain_number(text or "") or text for text in texts]
    if FIELDS[field].numeric and field != "reserved":
        return [int(text) if text and re.fullmatch(r"[0-9]{1,9}", text) else text for text in texts]
    return texts


def _group_cells(column: Column) -> list[Any]:
    """In a true list, and in a table of ours, a comma belongs to its name."""
    texts = [None if is_missing(text) else text for text in column.texts.to_pylist()]
    if not (column.is_list or column.table.exact):
        return texts
    return [split_names(text) if text and re.search("[][(){},|\n]", text) else text for text in texts]


def _one_cell(cells: tuple[Any, ...]) -> Any:
    return cells[0] if len(cells) == 1 else join_names(group for cell in cells for group in risk_groups(cell))


def column_values(column: Column) -> list[Any]:
    """Numbers and truth values keep their type, and all else is text."""
    kind = column.values.type
    typed = pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_boolean(kind)
    return (column.values if typed else column.texts).to_pylist()


def _sites(nodes: Table) -> list[Site]:
    wanted = [name for name in (*NODE_FIELDS, "grooming") if name in nodes.names]
    rows = nodes.cells.to_pylist() if "node_id" in nodes.names else []
    return [Site(str(row["node_id"]), stated({name: row[name] for name in wanted})) for row in rows]
