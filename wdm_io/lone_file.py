"""Any one file by itself, for `wdm info` and `wdm convert`: it may hold a network, services or both."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from wdm_algos.model import Disjoint, Protection
from wdm_io.formats.detect import read_file
from wdm_io.network.build import build_network
from wdm_io.network.link_table import column_values, end_names
from wdm_io.network.names import Names
from wdm_io.problem import Problem, gather, network_in
from wdm_io.raw.document import Document, Site
from wdm_io.raw.field_names import LINK_COLUMNS, ROUTE_FIELDS, SERVICE_COLUMNS, key_of
from wdm_io.raw.table import Column, Table
from wdm_io.raw.text import join_names
from wdm_io.raw.values import text_of
from wdm_io.services.orders import OPEN, Orders
from wdm_io.services.service_table import is_matrix, matrix_names, table_orders


class Contents(NamedTuple):
    """The network of a file of services has their ends as nodes, and no links."""

    problem: Problem
    table: Table | None = None  # where the file is one
    holds_links: bool = True


def read_contents(path: Path, services: Path | None, presumed: str) -> Contents:
    """A table whose columns would suit both is `presumed` to hold "links" or "services"."""
    presumed = "links" if services else presumed
    content = read_file(path, presumed)
    if isinstance(content, Document):
        return Contents(gather(network_in(content), services))
    if services or _kind(content, presumed) == "links":
        return Contents(gather(network_in(content), services), content)
    if is_matrix(content):
        ends, without_routes = matrix_names(content), content
    else:
        fields = content.fields(SERVICE_COLUMNS)
        ends = end_names(fields["source"]) + end_names(fields["target"])
        routes = [fields[name].name for name in ROUTE_FIELDS if name in fields]
        without_routes = replace(content, cells=content.cells.drop_columns(routes))
    sites = [Site(name) for name in dict.fromkeys(ends)]
    network = build_network(Document(content.file, content.format, sites, []))
    orders = table_orders(without_routes, network, Names.of_nodes(network))
    return Contents(Problem(network, orders, notes=tuple(content.notes)), content, holds_links=False)


def tidy_services(table: Table, orders: Orders) -> pa.Table:
    """The same rows and columns, with each field under its own name and in its plainest form."""
    fields = table.fields(SERVICE_COLUMNS)
    stated = fields["count"].parsed(bool, False, bool) if "count" in fields else np.zeros(len(orders), bool)
    plain: dict[str, Any] = {
        "source": end_names(fields["source"]),
        "target": end_names(fields["target"]),
        "count": pa.array(np.minimum(orders.count, 2**62).astype(np.int64), mask=~stated),
        "demand": pa.array(orders.volume, mask=np.isnan(orders.volume)),
        "protection": np.array([*Protection.texts(), None])[orders.protection],
        "disjoint": np.array([*Disjoint.texts(), None])[orders.disjoint],
        "tunable": pa.array(orders.tunable == 1, mask=orders.tunable == OPEN),
    }
    columns = {name: plain[name] if name in plain else _texts(column) for name, column in fields.items()}
    columns |= {name: column_values(table.column(table.names.index(name))) for name in table.others(SERVICE_COLUMNS)}
    cells = pa.table(columns)
    return cells.cast(
        pa.schema(each.with_type(pa.string()) if each.type == pa.null() else each for each in cells.schema)
    )


def _texts(column: Column) -> list[str | None]:
    if column.is_list:
        return [join_names(map(text_of, names or ()), ">") or None for names in column.values.to_pylist()]
    return column.texts.to_pylist()


def _kind(table: Table, presumed: str) -> str:
    keys = set(map(key_of, table.names))
    of_links, of_services = (
        keys & (LINK_COLUMNS.keys() - SERVICE_COLUMNS),
        keys & (SERVICE_COLUMNS.keys() - LINK_COLUMNS),
    )
    if is_matrix(table) or len(of_services) > len(of_links):
        return "services"
    if len(of_links) > len(of_services):
        return "links"
    table.notes.append(f"The columns of {table.file} would suit links as well as services. It was read as {presumed}.")
    return presumed
