"""The services to be carried, as columns.

Service `s` owns two lightpaths: number `2 * s + WORKING` and number `2 * s + PROTECTION`. Routes are a `Ragged`
with one row of arcs for each lightpath, from source to target; a lightpath that does not exist has an empty row.
A *hop* is a position in that `Ragged`'s items.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model.modes import NO_MODE, Mode
from wdm_algos.model.ragged import Array, Ragged

WORKING, PROTECTION = 0, 1
_BY_HOP = ("kept_fiber", "kept_wavelength", "kept_renewed")
_BY_SERVICE = (
    *("source", "target", "protection", "disjoint", "tunable", "max_hops"),
    *("rows", "reach_km", "slots", "mode", "demand_gbps"),
)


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


@dataclass(frozen=True, eq=False, repr=False)
class Services:
    """One entry for each service in every column. Build it with `Services.between`."""

    ids: Sequence[str]
    demand_ids: Sequence[str]
    source: Array  # int32 node index
    target: Array  # int32 node index, never the source
    protection: Array  # int8 Protection
    disjoint: Array  # int8 Disjoint
    tunable: Array  # bool
    # Routes from the input: loop-free paths from source to target. The router checks their disjointness.
    given: Ragged
    # For each lightpath: only its nodes were given, so the router may swap an arc for a parallel one.
    given_by_nodes: Array
    # For each hop of `given`: the channel on which an earlier plan holds it, counted from 1, or else 0.
    kept_fiber: Array
    kept_wavelength: Array
    # The working path's own limits: its most hops (0 for any number), and by service the routes that it may take.
    max_hops: Array
    admissible: Mapping[int, tuple[tuple[int, ...], ...]] = field(default_factory=dict)
    # The `Reason` of each service that an earlier plan holds without the protection that it asked for.
    kept_reason: Mapping[int, int] = field(default_factory=dict)
    # Further columns of services.parquet, such as `survivors_required`.
    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    # Where they were read, for errors. `rows` is None where the demand's id names the place.
    file: str = ""
    rows: Array | None = None
    # The longest segment of each service, NaN where there is no limit. None stands for NaN throughout.
    reach_km: Array | None = None
    # For each hop of `given`: whether the earlier plan has a regenerator before it. None stands for false throughout.
    kept_renewed: Array | None = None
    # int32: how many adjacent wavelengths each service takes on one fiber, its *block*. None stands for 1 throughout.
    slots: Array | None = None
    # With equipment, the services of one demand id cover one demand, and `mode` and `demand_gbps` are given.
    modes: tuple[Mode, ...] = ()
    # int32 index into `modes`. A service of `NO_MODE` stands for what the others of its demand leave uncovered:
    # the planner replaces it by services in modes of its choice, and in a plan it is blocked.
    mode: Array | None = None
    demand_gbps: Array | None = None  # of the whole demand
    # [mode, link]: the share of a segment's budget for noise that the link takes. Only the searches need it.
    link_noise: Array | None = None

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
            "demand_ids": ids,
            "given_by_nodes": np.zeros(2 * count, bool),
            "kept_fiber": np.zeros(len(given.items), np.int32),
            "kept_wavelength": np.zeros(len(given.items), np.int32),
            "max_hops": np.zeros(count, np.int32),
        }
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
        """Whether an earlier plan holds each service on its channels."""
        return np.bincount(self.given.item_rows[self.kept_wavelength > 0] >> 1, minlength=len(self)) > 0

    @property
    def reach(self) -> Array:
        """The longest segment of each service in km, by its own limit and its mode's, or infinity."""
        own = np.full(len(self), np.inf) if self.reach_km is None else np.fmin(self.reach_km, np.inf)
        return np.fmin(own, self.by_mode("reach_km")) if self.modes else own

    @property
    def has_reach(self) -> Array:
        """Whether anything ends each service's segments: a length, or the noise in its mode."""
        own = np.zeros(len(self), bool) if self.reach_km is None else np.isfinite(self.reach_km)
        return own if self.mode is None else own | (self.mode != NO_MODE)

    @property
    def may_regenerate(self) -> bool:
        return self.reach_km is not None or self.mode is not None

    def by_mode(self, name: str) -> Array:
        """This number of each service's mode, or NaN."""
        values = np.array([*(getattr(mode, name) for mode in self.modes), None], float)
        return values[np.full(len(self), NO_MODE) if self.mode is None else self.mode]

    @cached_property
    def demand(self) -> Array:
        """The number of each service's demand, from 0 in the order of their first services."""
        numbers: dict[str, int] = {}
        return np.fromiter((numbers.setdefault(name, len(numbers)) for name in self.demand_ids), np.int64, len(self))

    @property
    def widths(self) -> Array:
        return np.ones(len(self), np.int32) if self.slots is None else self.slots.astype(np.int32, copy=False)

    @property
    def widest(self) -> int:
        return 1 if self.slots is None else int(self.slots.max(initial=1))

    @property
    def kept_top(self) -> int:
        """The highest wavelength that a kept service holds."""
        tops = self.kept_wavelength + self.widths[self.given.item_rows >> 1] - 1
        return int(tops[self.kept_wavelength > 0].max(initial=0))

    def take(self, chosen: Array) -> "Services":
        """These services, in this order. One may be chosen several times."""
        paths = lightpaths_of(chosen)
        hops, numbers = self.given.positions(paths), chosen.tolist()
        changes: dict[str, Any] = {"given": self.given.take(paths), "given_by_nodes": self.given_by_nodes[paths]}
        for names, index in ((_BY_SERVICE, chosen), (_BY_HOP, hops)):
            changes |= {name: values[index] for name in names if (values := getattr(self, name)) is not None}
        for name in ("ids", "demand_ids"):
            changes[name] = [getattr(self, name)[old] for old in numbers]
        for name in ("admissible", "kept_reason"):
            if by_service := getattr(self, name):
                changes[name] = {new: by_service[old] for new, old in enumerate(numbers) if old in by_service}
        columns = {name: [values[old] for old in numbers] for name, values in self.columns.items()}
        return replace(self, columns=columns, **changes)

    def with_routes(self, paths: Ragged) -> "Services":
        """The same services with `paths` as their given routes. A kept service must have its old ones there."""
        kept_now = np.repeat(self.kept, 2)[paths.item_rows]
        changes = {}
        for name in _BY_HOP:
            if (by_hop := getattr(self, name)) is not None:
                changes[name] = np.zeros(len(paths.items), by_hop.dtype)
                changes[name][kept_now] = by_hop[self.kept_wavelength > 0]
        return replace(self, given=paths, given_by_nodes=np.zeros(2 * len(self), bool), **changes)  # type: ignore[arg-type]

    def error(self, service: int, cause: str, cure: str) -> InputError:
        """An error that names where this service was read."""
        place = f'demand "{self.demand_ids[service]}"' if self.rows is None else f"row {self.rows[service]}"
        return InputError(cause, cure, self.file, place)
