"""Reading what is to be planned. A `Problem` depends on no option, so one reading serves many plans."""

import time
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_algos.model import Network, Options, Services
from wdm_io.formats.detect import read_file
from wdm_io.network.build import build_network
from wdm_io.network.link_table import link_document
from wdm_io.network.names import Names
from wdm_io.network.own_document import document_of
from wdm_io.raw import limits
from wdm_io.raw.document import Document
from wdm_io.raw.table import Table, table_of
from wdm_io.services.demand_merging import all_pairs, demand_orders, merged
from wdm_io.services.kept_services import Earlier
from wdm_io.services.orders import Orders
from wdm_io.services.service_table import table_orders
from wdm_io.services.single_services import expand, service_counts, settle

AnyPath: TypeAlias = str | PathLike[str]


class Task(NamedTuple):
    """What `wdm_algos.planning.plan` takes, and what was assumed on the way there."""

    network: Network
    services: Services
    options: Options  # with the channel rate that was used
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A network, the services or demands ordered for it, and any earlier plan to keep. It can be pickled."""

    network: Network
    orders: Orders | None = None
    earlier: Earlier | None = None
    services_file: str | None = None  # None where the orders are the network file's own demands
    inputs: tuple[Path, ...] = ()  # never to be written over
    notes: tuple[str, ...] = ()
    seconds: float = 0.0

    def task(self, options: Options) -> Task:
        """The single services under these options."""
        network, notes = self.network, list(self.notes)
        _check_size(network, options)
        services, rate = self.open_services(options, notes)
        if self.earlier:
            services = self.earlier.hold(services, network, options, notes)
        return Task(network, settle(services, options, notes), replace(options, channel_rate=rate), tuple(notes))

    def open_services(self, options: Options, notes: list[str]) -> tuple[Services, float | None]:
        """The single services, still `OPEN` in what their rows do not state, and the channel rate that gave them."""
        orders = self.merged_orders(options, notes)
        counts, rate = service_counts(orders, options.channel_rate, notes)
        if not counts.any():
            cure = "Give a row or demand above 0, another --services FILE, or --all-pairs N."
            raise InputError("no services to plan", cure, orders.file)
        return expand(orders, counts, self.network), rate

    def merged_orders(self, options: Options, notes: list[str]) -> Orders:
        orders = self.chosen_orders(options, notes)
        return merged(orders, self.network, options, notes) if orders.merge else orders

    def chosen_orders(self, options: Options, notes: list[str]) -> Orders:
        if options.all_pairs and self.services_file is not None:
            raise InputError("--services and --all-pairs both say what to plan", "Give only one of them.")
        if options.all_pairs:
            if self.orders:
                notes.append("--all-pairs replaces the network file's own demands.")
            if options.directed:
                notes.append("With --directed, --all-pairs gives its services in each direction.")
            return all_pairs(self.network, options.all_pairs, options.directed)
        if self.orders is None:
            file = document_of(self.network).file
            raise InputError("no services to plan: it has no demands", "Give --services FILE or --all-pairs N.", file)
        return self.orders

    def __repr__(self) -> str:
        return f"Problem(nodes={len(self.network.nodes)}, links={len(self.network.links)})"


def read_inputs(network: Any, services: Any = None) -> Problem:
    """`network` is a path, a NetworkX graph, an Arrow table or a `Network`, and `services` a path or a table."""
    started = time.perf_counter()
    built = network if isinstance(network, Network) else read_network(network)
    document = document_of(built)
    if not built.links:
        what = "it is a demand matrix, with no links" if document.demands else "the network has no links"
        cure = "Give it as --services, after a network." if document.demands else "Add links between its nodes."
        raise InputError(what, cure, document.file)
    problem = gather(built, services)
    inputs = tuple(Path(given).absolute() for given in (network, services) if isinstance(given, str | PathLike))
    return replace(problem, inputs=inputs, seconds=time.perf_counter() - started)


def gather(network: Network, services: Any = None) -> Problem:
    """The network with these services, or else with its own demands."""
    document = document_of(network)
    notes = list(document.notes)
    if services is not None:
        orders = read_orders(services, network, notes)
        return Problem(network, orders, services_file=orders.file, notes=tuple(notes))
    own = demand_orders(document.demands, document.file, Names.of_nodes(network), notes) if document.demands else None
    return Problem(network, own, notes=tuple(notes))


def read_network(source: Any) -> Network:
    if hasattr(source, "is_multigraph"):
        from wdm_io.formats.networkx_graph import graph_document

        return build_network(graph_document(source))
    return network_in(read_content(source, "links"))


def network_in(content: Document | Table) -> Network:
    if isinstance(content, Document):
        return build_network(content)
    # The links of a plan folder have their nodes beside them.
    beside = Path(content.file).with_name("nodes.parquet")
    nodes = read_file(beside) if content.exact and content.file.endswith("links.parquet") and beside.is_file() else None
    return build_network(link_document(content, nodes if isinstance(nodes, Table) and nodes.exact else None))


def read_orders(source: Any, network: Network, notes: list[str]) -> Orders:
    nodes = Names.of_nodes(network)
    content = read_content(source, "services", nodes.known)
    if isinstance(content, Table):
        orders = table_orders(content, network, nodes)
    else:
        orders = demand_orders(content.demands, content.file, nodes, content.notes)
    notes += content.notes
    return orders


def read_content(source: Any, wanted: str, names: list[str] | None = None) -> Document | Table:
    if isinstance(source, str | PathLike):
        return read_file(Path(source), wanted, names or ())
    try:
        cells = source if isinstance(source, pa.Table) else pa.table(source)
    except (TypeError, ValueError, pa.ArrowException) as error:
        cause = f"the {wanted} cannot be read from this {type(source).__name__} ({error})"
        raise InputError(cause, "Give a path, or a table that pyarrow.table() takes.") from None
    return table_of(cells, f"the table of {wanted}", "Arrow")


def _check_size(network: Network, options: Options) -> None:
    file, links = network.document.file if network.document else "", network.links
    widest = max(max(link.wavelengths, default=options.wavelengths) for link in links)
    limits.GRID.check(widest * len(links), file)
    unstated = 1 if options.fibers == "auto" else options.fibers
    limits.ALL_FIBERS.check(sum(link.fibers or unstated for link in links), file)
