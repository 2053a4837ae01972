"""The routers of a design, and the lightpaths between them. They stand as the nodes of a network without links."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

from wdm_algos.model import Network, Node
from wdm_io.network.names import Names
from wdm_io.problem import Problem, accounted
from wdm_io.raw.document import Document
from wdm_io.raw.field_names import ROUTE_FIELDS, SERVICE_COLUMNS
from wdm_io.raw.reading import AS_WRITTEN, Reading
from wdm_io.raw.table import Table
from wdm_io.raw.text import quoted
from wdm_io.services.demand_merging import demand_orders
from wdm_io.services.reader import Reader
from wdm_io.services.service_table import is_matrix, matrix_names, table_orders


def router_network(routers: tuple[str, ...]) -> Network:
    return Network(tuple(map(Node, routers)), ())


def read_lightpaths(source: Any, numbered: tuple[str, ...] = (), reading: Reading = AS_WRITTEN) -> Problem:
    """The routers are those that the file names, if there are no `numbered` ones or just as many."""
    reader = Reader(reading)
    content = reader.services_content(source, numbered)
    named = _named_routers(content)
    if numbered and len(named) != len(numbered):
        routers, where = numbered, f"--routers {len(numbered)}, which numbers them from 0"
    else:
        routers, where = named, content.file
    network, names = router_network(routers), Names("router", where, list(routers))
    if isinstance(content, Table):
        _refuse_routes(content)
        orders = table_orders(content, network, names)
    else:
        orders = demand_orders(content.demands, content.file, names, content.notes)
    inputs = (Path(source).absolute(),) if isinstance(source, str | PathLike) else ()
    notes = tuple(content.notes)
    return accounted(Problem(network, orders, services_file=orders.file, inputs=inputs, notes=notes), reader)


def _named_routers(content: Document | Table) -> tuple[str, ...]:
    """In natural order, R2 before R10, so that the order of the rows does not decide where they are attached."""
    names = [site.id for site in content.sites] if isinstance(content, Document) else matrix_names(content)
    return tuple(sorted(set(names), key=lambda name: (re.sub(r"\d+", lambda run: run[0].zfill(20), name), name)))


def _refuse_routes(table: Table) -> None:
    fields = {} if is_matrix(table) else table.fields(SERVICE_COLUMNS)
    for column in (fields[name] for name in ROUTE_FIELDS if name in fields):
        values = (column.values if column.is_list else column.texts).to_pylist()
        for row in (row for row, route in enumerate(values) if route):
            cause = f"{quoted(column.name)} gives a route, but a design has no links until it is made"
            raise table.error(row, cause, "Remove that column, and give routers as source and target.")
