"""One file into another format."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_algos.model import Network, Options
from wdm_io.drawing.annotation import annotate_network
from wdm_io.drawing.gephi import gephi_text
from wdm_io.drawing.yed import yed_text
from wdm_io.folder.tables import services_table
from wdm_io.formats.delimited import delimited_bytes
from wdm_io.formats.parquet import write_parquet
from wdm_io.formats.sndlib.native_format import sndlib_native_text
from wdm_io.formats.sndlib.xml_format import sndlib_xml_text
from wdm_io.lone_file import Contents, read_contents, tidy_services
from wdm_io.network.own_document import document_of
from wdm_io.network.sndlib_export import fitted
from wdm_io.raw.document import Edge
from wdm_io.raw.field_names import ROUTE_FIELDS, SERVICE_COLUMNS
from wdm_io.raw.safe_write import check_not_input, staging, write_text
from wdm_io.raw.text import counted, some
from wdm_io.services.demand_merging import pair_keys
from wdm_io.services.orders import OPEN, Orders

_NETWORK_TEXTS: dict[str, Callable[[Network, list[str]], str]] = {
    ".yed.graphml": lambda network, _: yed_text(annotate_network(network)),
    ".graphml": lambda network, _: gephi_text(annotate_network(network)),
    ".xml": lambda network, notes: sndlib_xml_text(fitted(network, document_of(network).demands, notes)),
    ".txt": lambda network, notes: sndlib_native_text(fitted(network, document_of(network).demands, notes)),
}
_TABLE_WRITERS: dict[str, Callable[[pa.Table, Path], object]] = {
    ".parquet": write_parquet,
    ".csv": lambda cells, path: path.write_bytes(delimited_bytes(cells)),
}


def convert_file(source: Path, target: Path, services: Path | None, options: Options) -> tuple[str, list[str]]:
    """Write `target` in the format of its suffix. Returns what it holds, and notes on what was assumed or left out."""
    suffixes = [*_NETWORK_TEXTS, *_TABLE_WRITERS]
    suffix = next((each for each in suffixes if target.name.lower().endswith(each)), None)
    if suffix is None or target.is_dir():
        raise InputError(
            "this names no file of a known format", f"End it with one of {', '.join(suffixes)}.", str(target)
        )
    check_not_input([target], [source, *filter(None, [services])])
    contents = read_contents(source, services, "services" if suffix in _TABLE_WRITERS else "links")
    # Here no column is ignored: each is written, or named as left out.
    notes = [note for note in contents.problem.notes if not note.startswith(f"Ignored columns of {source}:")]
    with staging(target.parent) as new:
        if suffix in _TABLE_WRITERS:
            cells = _services(contents, options, notes)
            _TABLE_WRITERS[suffix](cells, new / target.name)
            return f"{counted(len(cells), 'row')} of services", notes
        network = _with_demands(contents, options, notes)
        document = document_of(network)
        if document.drawing and suffix != ".yed.graphml":
            notes.append("Of yEd's drawing only names and positions carry over. Shapes and colours were left out.")
        write_text(new / target.name, _NETWORK_TEXTS[suffix](network, notes))
    counts = {"node": len(document.sites), "link": len(document.edges), "demand": len(document.demands)}
    return ", ".join(counted(count, noun) for noun, count in counts.items()), notes


def _services(contents: Contents, options: Options, notes: list[str]) -> pa.Table:
    problem = contents.problem
    if contents.table and problem.orders and not (contents.holds_links or problem.orders.merge or options.all_pairs):
        return tidy_services(contents.table, problem.orders)
    services, _ = problem.open_services(options, notes)
    if problem.network.links:
        notes.append("A table holds only the services. The nodes and links were left out.")
    if problem.orders and problem.orders.merge:
        notes.append("Each row is one lightpath. The demands' values, units and limits were left out.")
    return services_table(problem.network, services)


def _with_demands(contents: Contents, options: Options, notes: list[str]) -> Network:
    """The network, whose document has any services from another file or option as its demands."""
    problem = contents.problem
    network, document = problem.network, document_of(problem.network)
    if not document.sites:
        raise InputError("the network has no nodes", "Add nodes, and links between them.", document.file)
    if problem.orders is None and not options.all_pairs:
        return network
    orders = problem.chosen_orders(options, notes)
    if lost := _fields_beyond_demands(contents, orders):
        notes.append(f"A demand has no place for these columns, which were left out: {some(lost, 20)}.")
    return replace(network, document=replace(document, demands=_demands(orders, network, options, notes)))


def _fields_beyond_demands(contents: Contents, orders: Orders) -> list[str]:
    lost = [name for name in ("protection", "disjoint", "tunable") if (getattr(orders, name) != OPEN).any()]
    if contents.table and not contents.holds_links and not orders.merge:
        table = contents.table
        return (
            lost
            + [name for name in table.fields(SERVICE_COLUMNS) if name in ROUTE_FIELDS]
            + table.others(SERVICE_COLUMNS)
        )
    return lost + ["the routes"] * bool(len(orders.given.items))


def _demands(orders: Orders, network: Network, options: Options, notes: list[str]) -> list[Edge]:
    source, target, by_count = orders.source, orders.target, np.isnan(orders.volume)
    if not orders.merge:
        # Of demands in two directions only the larger would count, but rows add up.
        keys = pair_keys(source, target, options.directed)
        _, first, pair = np.unique(keys, return_index=True, return_inverse=True)
        if turned := int(np.count_nonzero(source != source[first][pair])):
            notes.append(
                f"{counted(turned, 'row')} turned round, so that all between two nodes add up. See --directed."
            )
        source, target = source[first][pair], target[first][pair]
    if by_count.any():
        notes.append("A demand's value is its number of services, so plan this file with --channel-rate 1.")
    values = np.where(by_count, orders.count, orders.volume).tolist()
    return [
        Edge(
            orders.service_ids[at] or orders.demand_ids[at],
            network.nodes[source[at]].id,
            network.nodes[target[at]].id,
            orders.demands[at].data if orders.demands else {"value": value},
        )
        for at, value in enumerate(values)
        if value or orders.demands
    ]
