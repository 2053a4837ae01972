"""Services as a file orders them, before any option is applied: a row may stand for many, and leave cells open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model import Array, Ragged, RouteRule
from wdm_io.raw.document import Edge
from wdm_io.raw.signals import Batches, Signal

OPEN = -1  # a cell that states nothing


@dataclass(frozen=True, eq=False)
class ClientRows:
    """What the orders ask for in a plan with equipment, where that is clients. See `client_orders`."""

    batches: list[Batches]  # for each order: all its clients, or none
    beyond_gbps: int | None = None  # an order that makes no sense in a plan without equipment
    is_guessed: bool = False  # whether the column that has that order only seems, by its heading, to state demands
    error: InputError | None = None  # of a column which such a plan does not read
    ids: list[str | None] | None = None  # from a column such as "Circuit ID"
    is_idle: Array | None = None  # the orders that count no client of any kind, and have no demand either
    notes: tuple[str, ...] = ()

    def idle(self, orders: Array) -> Array:
        return np.zeros(len(orders), bool) if self.is_idle is None else self.is_idle[orders]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Orders:
    """One entry for each row, demand or matrix cell in every column. Build it with `Orders.between`."""

    file: str
    source: Array
    target: Array
    service_ids: Sequence[str | None]
    demand_ids: Sequence[str | None]
    count: Array  # float: a number of services, or of demands of this volume
    volume: Array  # float: demand units, or NaN
    protection: Array  # int8 Protection, or OPEN
    disjoint: Array  # int8 Disjoint, or OPEN
    tunable: Array  # int8 truth, or OPEN
    given: Ragged  # two rows of arcs for each order
    given_by_nodes: Array
    max_hops: Array
    admissible: Mapping[int, tuple[tuple[int, ...], ...]] = field(default_factory=dict)
    rows: Array | None = None  # None where the demand's id names the place
    merge: bool = False  # whether orders between the same nodes are one demand
    demands: Sequence[Edge] = ()  # SNDlib's own, one for each order
    triangle: bool = False  # a matrix that states each pair of nodes in one direction only
    reach_km: Array | None = None  # float, or NaN. None stands for NaN throughout
    slots: Array | None = None  # int32, or OPEN. None stands for OPEN throughout
    unit: str = ""  # of the volumes, as SNDlib spells it. They are not converted
    modes: Sequence[str | None] | None = None  # by name
    modes_may_lack: bool = False  # GNPy's requests name the modes of its library, which need not be the catalogue
    demand_gbps: Array | None = None  # in a plan's table, where a row is a service: the size of its whole demand
    width_ghz: Array | None = None  # float, or NaN: stands for `slots` until the grid is known
    unsized: Array | None = None  # the rows that leave their demand empty, in a table that states demands
    rules: list[RouteRule] | None = None
    value: Array | None = None  # float, or NaN, of each of an order's services or clients
    min_availability: Array | None = None  # likewise
    term_columns: Mapping[str, str] | None = None  # the column that gave each of those two
    years: Array | InputError | None = None  # float, or NaN, as written. Only growth raises the error
    taken: frozenset[str] = frozenset()  # names that an order without an id must not be given
    clients: ClientRows | None = None  # as read. Before any `take`, they give way to `signals` or are dropped
    signals: list[Signal | None] | None = None  # of the orders that are `count` clients

    @classmethod
    def between(cls, source: Array, target: Array, file: str, **stated: Any) -> "Orders":
        count = len(source)
        defaults: dict[str, Any] = {
            "service_ids": [None] * count,
            "demand_ids": [None] * count,
            "count": np.ones(count),
            "volume": np.full(count, np.nan),
            **{name: np.full(count, OPEN, np.int8) for name in ("protection", "disjoint", "tunable")},
            "given": Ragged.empty(2 * count),
            "given_by_nodes": np.zeros(2 * count, bool),
            "max_hops": np.zeros(count, np.int32),
        }
        return cls(file=file, source=source, target=target, **(defaults | stated))

    def __len__(self) -> int:
        return len(self.source)

    @property
    def client_gbps(self) -> Array:
        """The rate of each order's clients, or NaN."""
        if self.signals is None:
            return np.full(len(self), np.nan)
        return np.array([signal.gbps if signal else np.nan for signal in self.signals], float)

    @property
    def is_client(self) -> Array:
        return ~np.isnan(self.client_gbps)

    def take(self, orders: Array) -> "Orders":
        """These rows of a table, which may repeat. SNDlib's `admissible` paths and `demands` do not carry over."""
        paths, places = (2 * orders[:, None] + np.arange(2)).reshape(-1), orders.tolist()
        taken: dict[str, Any] = {"given": self.given.take(paths), "given_by_nodes": self.given_by_nodes[paths]}
        for name, column in vars(self).items():
            if name not in taken and isinstance(column, np.ndarray | list):
                taken[name] = [column[at] for at in places] if isinstance(column, list) else column[orders]
        return replace(self, **taken)

    def error(self, order: int, cause: str, cure: str) -> InputError:
        name = self.demand_ids[order]
        place = f"row {self.rows[order]}" if self.rows is not None else f'demand "{name}"' if name else ""
        return InputError(cause, cure, self.file, place)
