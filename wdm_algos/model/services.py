"""The services to be carried, as columns.

Service `s` owns two lightpaths: number `2 * s + WORKING` and number `2 * s + PROTECTION`. Routes are a `Ragged`
with one row of arcs for each lightpath, from source to target; a lightpath that does not exist has an empty row.
A *hop* is a position in that `Ragged`'s items.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model.clients import NOT_FOR_CLIENTS, Client
from wdm_algos.model.demands import Demands
from wdm_algos.model.former import SERVICE_ARGUMENTS, accepting, present_services
from wdm_algos.model.installed import InstalledBase
from wdm_algos.model.modes import NO_MODE, Mode
from wdm_algos.model.ragged import Array, Ragged
from wdm_algos.model.rules import RouteRule

WORKING, PROTECTION = 0, 1
ROLES = ("working", "protection")
_BY_SERVICE = (
    *("source", "target", "protection", "disjoint", "tunable", "max_hops"),
    *("rows", "reach_km", "slots", "mode", "displaced", "tied_wavelengths", "client_count"),
)
_UNSTATED = {
    "reach_km": np.nan,
    "slots": 1,
    "mode": NO_MODE,
    "client_count": NOT_FOR_CLIENTS,
}  # what None stands for, if not 0


def lightpaths_of(services: Array) -> Array:
    return (2 * services[:, None] + (WORKING, PROTECTION)).reshape(-1)


class Named(IntEnum):
    """A small code in an array, with the name that it has in files and options."""

    @property
    def text(self) -> str:
        return self.name.lower()

    @classmethod
    def texts(cls) -> list[str]:
        """The names, indexed by code."""
        return [member.text for member in cls]

    @classmethod
    def code(cls, text: str) -> int:
        return cls.texts().index(text)


class Protection(Named):
    NONE = 0
    DEDICATED = 1
    SHARED = 2


class Disjoint(Named):
    """What a service's two paths may not have in common besides links. The codes are bit flags."""

    LINK = 0
    NODE = 1
    SRLG = 2
    NODE_SRLG = 3

    @property
    def text(self) -> str:
        return self.name.lower().replace("_", "+")


class DiversityGroup(NamedTuple):
    services: list[int]
    disjoint: int  # the strictest among them


@accepting(present_services, former=(), positional=SERVICE_ARGUMENTS)
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Services:
    """One entry for each service in every column. Build it with `Services.between`."""

    ids: Sequence[str]
    demands: Demands
    source: Array  # int32 node index
    target: Array  # int32 node index, never the source
    protection: Array  # int8 Protection
    disjoint: Array  # int8 Disjoint
    tunable: Array  # bool
    # Routes from the input: loop-free paths from source to target. The router checks their disjointness.
    given: Ragged
    # For each lightpath: only its nodes were given, so the router may swap an arc for a parallel one.
    given_by_nodes: Array
    installed: InstalledBase
    # The working path's own limits: its most hops (0 for any number), and by service the routes that it may take.
    max_hops: Array
    admissible: Mapping[int, tuple[tuple[int, ...], ...]] = field(default_factory=dict)
    # Further columns of services.parquet, such as `survivors_required`.
    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    # Where they were read, for errors. `rows` is None where the demand's id names the place.
    file: str = ""
    rows: Array | None = None
    # The longest segment of each service, NaN where there is no limit. None stands for NaN throughout.
    reach_km: Array | None = None
    # int32: how many adjacent wavelengths each service takes on one fiber, its *block*. None stands for 1 throughout.
    slots: Array | None = None
    # With equipment, `mode` and the Gb/s of the demands are given.
    modes: tuple[Mode, ...] = ()
    # int32 index into `modes`. A row of `NO_MODE` is no service yet. In the input it gives the ends and the wishes of
    # a demand whose modes are to be chosen, and in a finished plan the reason why a demand falls short.
    # A kept service may be of `NO_MODE` too: it holds its spectrum, for a demand of 0 Gb/s.
    mode: Array | None = None
    rules: Mapping[int, RouteRule] = field(default_factory=dict)  # by service, for those that have any
    # The `Disjoint` code of each diversity group, where services that are not among these have a say in it.
    group_disjoint: Mapping[str, int] = field(default_factory=dict)
    # The transceivers that the operator has, by node and mode. None stands for those of the kept services.
    owned: Mapping[tuple[int, int], int] | None = None
    # Whether each service has lost a lit lightpath to `--retire`, and needs a new one. Its other one may still be lit.
    displaced: Array | None = None
    # [service, end]: the wavelength on which its last lightpath needs no converter at the source or the target, or 0.
    # That is the wavelength of a lit lightpath which has the same transceivers.
    tied_wavelengths: Array | None = None
    # In the input, the rows that are no services but clients. A plan has those apart: see `Plan.clients`.
    clients: Mapping[int, Client] = field(default_factory=dict)
    # int32: how many clients each service carries, or `NOT_FOR_CLIENTS`. None stands for that throughout.
    # A service for clients is its own demand, of the sum of their Gb/s, and one mode must hold them all.
    client_count: Array | None = None
    former_ids: frozenset[str] = frozenset()  # of services that a kept plan had, and which no new carrier may take

    @classmethod
    def between(
        cls,
        source: Array | Sequence[int],
        target: Array | Sequence[int],
        *,
        protection: Array | Sequence[int] | int = Protection.NONE,
        disjoint: Array | Sequence[int] | int = Disjoint.LINK,
        tunable: Array | Sequence[bool] | bool = False,
        given: Ragged | None = None,
        ids: Sequence[str] | None = None,
        **others: Any,
    ) -> "Services":
        """Services between these nodes. A single value holds for all, and `others` sets any further field."""
        count = len(source)
        given = Ragged.empty(2 * count) if given is None else given
        ids = [f"s{number}" for number in range(count)] if ids is None else ids
        defaults: dict[str, Any] = {
            "given_by_nodes": np.zeros(2 * count, bool),
            "installed": InstalledBase.empty(len(given.items)),
            "max_hops": np.zeros(count, np.int32),
        }
        if "demands" not in others:
            defaults["demands"] = Demands.named(others.pop("demand_ids", ids), others.pop("demand_gbps", None))
        return cls(
            ids=ids,
            source=np.array(source, np.int32),
            target=np.array(target, np.int32),
            protection=np.full(count, protection, np.int8),
            disjoint=np.full(count, disjoint, np.int8),
            tunable=np.full(count, tunable, bool),
            given=given,
            **(defaults | others),
        )

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"Services({len(self)})"

    @property
    def kept(self) -> Array:
        """Whether each service belongs to the installed base."""
        return np.bincount(self.given.item_rows[self.installed.is_lit] >> 1, minlength=len(self)) > 0

    @property
    def reach(self) -> Array:
        """The longest segment of each service in km, by its own limit and its mode's, or infinity."""
        own = np.full(len(self), np.inf) if self.reach_km is None else np.fmin(self.reach_km, np.inf)
        return np.fmin(own, self.by_mode("reach_km")) if self.modes else own

    @property
    def has_reach(self) -> Array:
        """Whether anything ends each service's segments: a length, or the noise in its mode."""
        own = np.zeros(len(self), bool) if self.reach_km is None else np.isfinite(self.reach_km)
        return own | self.has_mode

    @property
    def has_mode(self) -> Array:
        return np.zeros(len(self), bool) if self.mode is None else self.mode != NO_MODE

    @cached_property
    def is_client(self) -> Array:
        return np.bincount(np.fromiter(self.clients, np.int64), minlength=len(self)) > 0

    @cached_property
    def is_kept_client(self) -> Array:
        kept = np.fromiter((row for row, client in self.clients.items() if client.kept), np.int64)
        return np.bincount(kept, minlength=len(self)) > 0

    @property
    def client_counts(self) -> Array:
        return np.full(len(self), NOT_FOR_CLIENTS, np.int32) if self.client_count is None else self.client_count

    @property
    def is_for_clients(self) -> Array:
        """Only such a service has room for further clients. It may carry none at present."""
        return self.client_counts != NOT_FOR_CLIENTS

    @property
    def may_regenerate(self) -> bool:
        return self.reach_km is not None or self.mode is not None or bool(self.installed.has_regenerator.any())

    @cached_property
    def max_latency_ms(self) -> Array:
        """Each service's own limit, or NaN."""
        limits = np.full(len(self), np.nan)
        limits[list(self.rules)] = np.array([rule.max_latency_ms for rule in self.rules.values()], float)
        return limits

    @cached_property
    def is_steered(self) -> Array:
        return self._whose_rule(attrgetter("steers"))

    @cached_property
    def is_grouped(self) -> Array:
        return self._whose_rule(attrgetter("groups"))

    @cached_property
    def has_fixed_roles(self) -> Array:
        return self._whose_rule(attrgetter("binds_working"))

    def _whose_rule(self, test: Callable[[RouteRule], Any]) -> Array:
        chosen = np.zeros(len(self), bool)
        chosen[[service for service, rule in self.rules.items() if test(rule)]] = True
        return chosen

    @cached_property
    def diversity_groups(self) -> dict[str, "DiversityGroup"]:
        members: dict[str, list[int]] = {}
        for service in np.flatnonzero(self.is_grouped).tolist():
            for name in self.rules[service].groups:
                members.setdefault(name, []).append(service)
        return {
            name: DiversityGroup(own, int(np.bitwise_or.reduce(self.disjoint[own])) | self.group_disjoint.get(name, 0))
            for name, own in members.items()
        }

    def by_mode(self, name: str) -> Array:
        """This number of each service's mode, or NaN."""
        values = np.array([*(getattr(mode, name) for mode in self.modes), None], float)
        return values[np.full(len(self), NO_MODE) if self.mode is None else self.mode]

    @cached_property
    def demand(self) -> Array:
        """The number of each service's demand."""
        return self.demands.first

    @cached_property
    def demand_ids(self) -> Sequence[str]:
        return [self.demands.ids[demand] for demand in self.demand.tolist()]

    @cached_property
    def demand_gbps(self) -> Array | None:
        """For each service, the size of its whole demand."""
        return None if self.demands.gbps is None else self.demands.gbps[self.demand]

    @property
    def widths(self) -> Array:
        return np.ones(len(self), np.int32) if self.slots is None else self.slots.astype(np.int32, copy=False)

    @property
    def widest(self) -> int:
        return 1 if self.slots is None else int(self.slots.max(initial=1))

    @property
    def kept_top(self) -> int:
        """The highest wavelength that a kept service holds."""
        tops = self.installed.wavelength + self.widths[self.given.item_rows >> 1] - 1
        return int(tops[self.installed.is_lit].max(initial=0))

    def take(self, chosen: Array, all_demands: bool = False) -> "Services":
        """These services, in this order. One may be chosen several times.

        A demand that is left without a service is dropped, unless `all_demands` stay to count as missing.
        """
        paths, numbers = lightpaths_of(chosen), chosen.tolist()

        def renumbered(by_service: Mapping[int, Any]) -> dict[int, Any]:
            return {new: by_service[old] for new, old in enumerate(numbers) if old in by_service} if by_service else {}

        demands = self.demands.of_services(chosen)
        arrays = {name: values[chosen] for name in _BY_SERVICE if (values := getattr(self, name)) is not None}
        return replace(
            self,
            ids=[self.ids[old] for old in numbers],
            demands=demands if all_demands else demands.served(),
            given=self.given.take(paths),
            given_by_nodes=self.given_by_nodes[paths],
            installed=self.installed.take(self.given.positions(paths), renumbered(self.installed.reasons)),
            admissible=renumbered(self.admissible),
            rules=renumbered(self.rules),
            clients=renumbered(self.clients),
            columns={name: [values[old] for old in numbers] for name, values in self.columns.items()},
            **arrays,
        )

    def plus(self, other: "Services") -> "Services":
        """These, and then the other's, which have the same modes and demands of their own."""
        count, parts = len(self), (self, other)

        def joined(name: str) -> Array | None:
            own = [getattr(part, name) for part in parts]
            if (stated := next((values for values in own if values is not None), None)) is None:
                return None
            unstated = (np.full((len(part), *stated.shape[1:]), _UNSTATED.get(name, 0), stated.dtype) for part in parts)
            return np.concatenate(
                [instead if values is None else values for values, instead in zip(own, unstated, strict=True)]
            )

        def by_service(own: Mapping[int, Any], others: Mapping[int, Any]) -> dict[int, Any]:
            return {**own, **{count + service: value for service, value in others.items()}}

        lit = [part.installed for part in parts]
        regenerated = (
            np.append(*(each.has_regenerator for each in lit))
            if any(each.regenerated is not None for each in lit)
            else None
        )
        fiber, wavelength = (np.append(*(getattr(each, name) for each in lit)) for name in ("fiber", "wavelength"))
        columns = {
            name: [value for part in parts for value in part.columns.get(name, [None] * len(part))]
            for name in (*self.columns, *other.columns)
        }
        changes: dict[str, Any] = {name: joined(name) for name in _BY_SERVICE}
        changes |= {
            name: by_service(getattr(self, name), getattr(other, name)) for name in ("admissible", "rules", "clients")
        }
        return replace(
            self,
            ids=[*self.ids, *other.ids],
            demands=self.demands.plus(other.demands),
            given=self.given.plus(other.given),
            given_by_nodes=np.append(self.given_by_nodes, other.given_by_nodes),
            installed=InstalledBase(fiber, wavelength, regenerated, by_service(*(each.reasons for each in lit))),
            columns=columns,
            group_disjoint={**other.group_disjoint, **self.group_disjoint},
            **changes,
        )

    def with_routes(self, paths: Ragged) -> "Services":
        """The same services with `paths` as their given routes. A kept service must have its old ones there."""
        installed = self.installed.lit.spread(np.repeat(self.kept, 2)[paths.item_rows], len(paths.items))
        return replace(self, given=paths, given_by_nodes=np.zeros(2 * len(self), bool), installed=installed)

    def error(self, service: int, cause: str, cure: str) -> InputError:
        """An error that names where this service was read."""
        place = f'demand "{self.demand_ids[service]}"' if self.rows is None else f"row {self.rows[service]}"
        return InputError(cause, cure, self.file, place)

    # Fields of earlier releases. The constructor takes them too: see `former`.
    kept_fiber = property(attrgetter("installed.fiber"))
    kept_wavelength = property(attrgetter("installed.wavelength"))
    kept_renewed = property(attrgetter("installed.regenerated"))
    kept_reason = property(attrgetter("installed.reasons"))
    link_noise = None
