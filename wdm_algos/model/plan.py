"""The results: `Routes` says where each service runs, and `Plan` adds the channel of every hop."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from wdm_algos.model.clients import Legs
from wdm_algos.model.former import renaming
from wdm_algos.model.network import Network
from wdm_algos.model.options import Options
from wdm_algos.model.ragged import Array, Ragged
from wdm_algos.model.services import PROTECTION, WORKING, Named, Protection, Services


class Status(Named):
    PLANNED = 0
    UNPROTECTED = 1
    BLOCKED = 2


class Reason(Named):
    """Why a service is blocked or unprotected."""

    NONE = 0
    NO_PATH = 1
    NO_DISJOINT_PATH = 2
    NO_CAPACITY = 3
    ROUTE_LIMIT = 4
    OUT_OF_REACH = 5
    NO_ROUTE_FOUND = 6  # under its route rules, and nothing proves that there is none
    NO_MODE_FAST_ENOUGH = 7  # a client is faster than every mode that it may take


class Converters(NamedTuple):
    """One entry for each converter, ordered by service.

    It turns the wavelength of hop `before` into that of hop `after`. For a terminal converter those are the
    working hop and the protection hop at that end.
    """

    service: Array
    node: Array
    terminal: Array
    before: Array
    after: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Routes:
    """Routes that fit the network, whose links here all have their fibers and wavelengths settled."""

    network: Network
    services: Services
    options: Options
    paths: Ragged  # two rows of arcs for each service
    reason: Array  # int8 Reason of each service
    notes: tuple[str, ...] = ()  # what was assumed, in sentences for the user
    unstated_fibers: Array | None = None  # whether `--fibers auto` chose each link's fibers

    # The rest is scratch: what the router hands to a search. A finished plan has none of it.
    # How the shared backups were fitted: hops of one lane with the same number (from 0) share a channel.
    backup_group: Array | None = None
    # By lightpath: a search makes no route longer than this, or than it is, although the options would allow that.
    sensible_km: Array | None = None
    # The last routes tried for the services that lack only room. A search that must block others may carry these.
    waiting: Ragged | None = None
    unprotected_reason: Array | None = None  # for each service: its `reason` once it has room
    seconds_searched: float = 0.0  # of the time limit

    @cached_property
    def status(self) -> Array:
        """The `Status` of each service, which follows from the paths that it has."""
        exists = self.paths.sizes > 0
        lacks_protection = (self.services.protection != Protection.NONE) & ~exists[PROTECTION::2]
        carried = np.where(lacks_protection, Status.UNPROTECTED, Status.PLANNED)
        return np.where(exists[WORKING::2], carried, Status.BLOCKED).astype(np.int8)

    @cached_property
    def hop_path(self) -> Array:
        """The lightpath of each hop: `>> 1` gives its service and `& 1` its role."""
        return self.paths.item_rows

    @cached_property
    def hop_lane(self) -> Array:
        """What each hop competes for: its arc in a directed plan, and otherwise its link."""
        return self.paths.items if self.options.directed else self.paths.items >> 1

    @cached_property
    def hop_shared(self) -> Array:
        """Whether each hop may share its channel."""
        return (self.hop_path & 1 == PROTECTION) & (self.services.protection == Protection.SHARED)[self.hop_path >> 1]

    @cached_property
    def hop_slots(self) -> Array:
        """The width of each hop's block."""
        return self.services.widths[self.hop_path >> 1]

    @cached_property
    def movable(self) -> Array:
        """Whether a search may give each lightpath another route."""
        services = self.services
        free = (services.given.sizes == 0) | (self.options.reroute and self.options.routing != "dsp")
        free[[2 * service for service in services.admissible]] = False
        return free & (self.paths.sizes > 0) & ~np.repeat(services.kept, 2)

    def as_fields(self) -> dict[str, Any]:
        """The fields of `Routes`, for building a `Plan` on them."""
        return {each.name: getattr(self, each.name) for each in fields(Routes)}

    def as_routes(self, **changes: Any) -> "Routes":
        """Without the channels, if this is a plan."""
        return Routes(**self.as_fields() | changes)

    def without_scratch(self) -> Self:
        """What the router and the searches tell each other is of no use once the plan is finished."""
        return replace(
            self, backup_group=None, sensible_km=None, waiting=None, unprotected_reason=None, seconds_searched=0.0
        )

    def count(self, status: Status) -> int:
        return int(np.count_nonzero(self.status == status))


@renaming(renewed="regenerated")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan(Routes):
    """What every algorithm returns."""

    fiber: Array  # int32 for each hop, from 1
    wavelength: Array  # int32 for each hop, from 1: the lowest of its block
    # For each hop: whether a regenerator stands before it. A change of wavelength is a converter with or without.
    regenerated: Array | None = None
    converters_lower_bound: int = 0
    converter_sites_lower_bound: int | None = None
    wavelengths_lower_bound: int | None = None
    cost_lower_bound: float | None = None  # with equipment: for carrying every demand as asked
    aim: str | None = None  # "adms" or "oxcs", where the job has an aim of its own. It is the key of a figure.
    optimal: bool = False
    interrupted: bool = False  # Ctrl-C ended the search, and this is the best plan until then
    seconds: Mapping[str, float] = field(default_factory=dict)  # by stage
    slot_prices: Array | None = None  # by link: what a further slot would be worth, where choosing modes has shown it
    first_plan_seconds: float = 0.0  # under a time limit: what it took to make a plan without any search
    figures: Mapping[str, Any] = field(default_factory=dict)  # further keys of summary.json
    tables: Mapping[str, Mapping[str, Sequence[Any]]] = field(default_factory=dict)  # further tables, by column
    # A row for each client, blocked or not. One that is blocked also has a blocked service with its id and its Gb/s.
    clients: Services | None = None
    id: str | None = None  # see `identity`

    @cached_property
    def legs(self) -> Legs:
        services, clients = self.services, self.clients
        if clients is None:
            return Legs(*np.zeros((4, 0), np.int64))
        number, source, target = {name: at for at, name in enumerate(services.ids)}, services.source, services.target
        ends, legs = list(zip(source.tolist(), target.tolist(), strict=True)), []
        for client, node in enumerate(clients.source.tolist()):
            for service in map(number.__getitem__, clients.clients[client].legs):
                far = ends[service][ends[service][0] == node]
                legs.append((client, service, node, far))
                node = far
        return Legs(*np.array(legs, np.int64).reshape(-1, 4).T)

    @cached_property
    def client_status(self) -> Array:
        """The `Status` of each client. It lacks the protection that it asked for if any of its legs has none."""
        if self.clients is None:
            return np.zeros(0, np.int8)
        legs, count = self.legs, len(self.clients)
        is_bare = np.bincount(legs.client, self.paths.sizes[2 * legs.service + PROTECTION] == 0, count) > 0
        carried = np.where(is_bare & (self.clients.protection != Protection.NONE), Status.UNPROTECTED, Status.PLANNED)
        return np.where(np.bincount(legs.client, minlength=count), carried, Status.BLOCKED).astype(np.int8)

    @cached_property
    def client_reason(self) -> Array:
        """Why each client is blocked or unprotected."""
        own = {} if self.clients is None else self.clients.clients
        reason, legs = np.array([own[client].reason for client in range(len(own))], np.int8), self.legs
        np.maximum.at(reason, legs.client, self.reason[legs.service])
        return reason * (self.client_status != Status.PLANNED)

    @cached_property
    def converters(self) -> Converters:
        """Every converter that the plan needs. This is the one place where they are counted."""
        paths, network = self.paths, self.network
        inner = np.flatnonzero(self.hop_path[1:] == self.hop_path[:-1])
        tied = np.flatnonzero((paths.sizes[WORKING::2] > 0) & (paths.sizes[PROTECTION::2] > 0) & ~self.services.tunable)
        working, protection, end = (paths.start[2 * tied + offset] for offset in range(3))
        before = np.concatenate([inner, working, protection - 1])
        after = np.concatenate([inner + 1, protection, end - 1])
        node = np.concatenate(
            [network.arc_head[paths.items[inner]], self.services.source[tied], self.services.target[tied]]
        )
        converts = self.wavelength[before] != self.wavelength[after]
        if self.services.tied_wavelengths is not None:
            hops, nodes = self._ends_off_their_ties()
            before, after, node = np.append(before, hops), np.append(after, hops), np.append(node, nodes)
            converts = np.append(converts, np.ones(len(hops), bool))
        if self.regenerated is not None:
            converts[: len(inner)] |= self.regenerated[inner + 1]
        changes = np.flatnonzero(converts)
        changes = changes[np.argsort(self.hop_path[before[changes]] >> 1, kind="stable")]
        before, after = before[changes], after[changes]
        return Converters(self.hop_path[before] >> 1, node[changes], changes >= len(inner), before, after)

    def _ends_off_their_ties(self) -> tuple[Array, Array]:
        """The first and last hops that differ from `Services.tied_wavelengths`, and their end nodes."""
        services, start = self.services, self.paths.start
        wanted = np.asarray(services.tied_wavelengths)
        service, end = np.nonzero((wanted > 0) & (self.paths.sizes[WORKING::2, None] > 0))
        path = 2 * service + (self.paths.sizes[2 * service + PROTECTION] > 0)
        hops = start[path + end] - end
        nodes = np.where(end, services.target[service], services.source[service])
        differs = self.wavelength[hops] != wanted[service, end]
        return hops[differs], nodes[differs]

    @property
    def converter_count(self) -> int:
        return len(self.converters.service)

    @property
    def regenerates(self) -> Array:
        """Whether each converter is a regenerator: a transit converter of a service with a reach."""
        return ~self.converters.terminal & self.services.has_reach[self.converters.service]

    @property
    def converter_sites(self) -> Array:
        return np.unique(self.converters.node)

    @cached_property
    def starts_segment(self) -> Array:
        """Whether each hop is the first of its lightpath, or follows a transit converter."""
        starts = np.diff(self.hop_path, prepend=-1) != 0
        starts[self.converters.after[~self.converters.terminal]] = True
        return starts

    @property
    def hop_segment(self) -> Array:
        """The number of each hop's segment, from 1 in each lightpath."""
        counted = np.cumsum(self.starts_segment, dtype=np.int32)
        return counted - counted[self.paths.start[self.hop_path]] + 1

    @property
    def segment_km(self) -> Array:
        """The length of each segment, in the order of the hops."""
        return np.bincount(np.cumsum(self.starts_segment) - 1, self.network.link_km[self.paths.items >> 1])

    @cached_property
    def channel_hops(self) -> Array:
        """One hop for each block in use. Backups that share have the same block, and each of its slots is a channel."""
        lane_fiber = self.hop_lane.astype(np.int64) * (self.fiber.max(initial=0) + 1) + self.fiber
        return np.unique(lane_fiber * (self.wavelengths_used + 1) + self.wavelength, return_index=True)[1]

    @property
    def channel_count(self) -> int:
        return int(self.hop_slots[self.channel_hops].sum())

    @property
    def wavelengths_used(self) -> int:
        return int((self.wavelength + self.hop_slots - 1).max(initial=0))

    @property
    def sharing_factor(self) -> float | None:
        """Shared protection hops for each channel that they take."""
        channels = self.backup_channel_count
        return float(self.hop_slots[self.hop_shared].sum() / channels) if channels else None

    @property
    def backup_channel_count(self) -> int:
        """The channels that shared protection hops take."""
        return int((self.hop_slots * self.hop_shared)[self.channel_hops].sum())

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The pickles of earlier releases do not state their aim."""
        vars(self).update({"aim": aim_among(state["figures"])} | state)

    def __repr__(self) -> str:
        return (
            f"Plan(services={len(self.services)}, blocked={self.count(Status.BLOCKED)},"
            f" converters={self.converter_count}, channels={self.channel_count})"
        )


def aim_among(figures: Mapping[str, Any]) -> str | None:
    """The `Plan.aim` that the keys of a summary stand for."""
    return next((name for name in ("adms", "oxcs") if name in figures), None)
