"""What a client asks of each service that it rides, and what a service must be to suit several."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wdm_algos.lengths import latency_limits
from wdm_algos.model import NO_MODE, Array, Disjoint, Options, Protection, Ragged, RouteRule, Services
from wdm_algos.model.rules import NO_RULE

Route = tuple[int, ...]
_RANK = {Protection.NONE.value: 0, Protection.SHARED.value: 1, Protection.DEDICATED.value: 2}
NO_SIDE = -1


class Prescribed(NamedTuple):
    """The routes that the input gives, as in `Services`."""

    given: tuple[Route, Route]
    by_nodes: tuple[bool, bool]
    admissible: tuple[Route, ...]

    def turned(self) -> "Prescribed":
        working, protection, *admissible = (
            tuple(arc ^ 1 for arc in reversed(route)) for route in (*self.given, *self.admissible)
        )
        return Prescribed((working, protection), self.by_nodes, tuple(admissible))


NO_ROUTES = Prescribed(((), ()), (False, False), ())


class Wish(NamedTuple):
    """Each default asks for nothing."""

    protection: int = Protection.NONE.value
    disjoint: int = Disjoint.LINK.value
    max_latency_ms: float = math.inf
    reach_km: float = math.inf
    max_hops: float = math.inf
    avoid: tuple[str, ...] = ()  # sorted
    via: tuple[str, ...] = ()
    routes: Prescribed = NO_ROUTES
    mode: int = NO_MODE
    # For a client of a diversity group. Only those of one side share a service, and none on it is another's rival.
    side: int = NO_SIDE
    most_disjoint: int = Disjoint.NODE_SRLG.value  # a stricter service would make its group stricter

    def turned(self) -> "Wish":
        """For a service that runs from the target to the source."""
        has_way = self.via or self.routes != NO_ROUTES
        return self._replace(via=self.via[::-1], routes=self.routes.turned()) if has_way else self

    def alone(self) -> "Wish":
        """Without what only a diversity group asks."""
        disjoint = self.disjoint if self.protection else Disjoint.LINK.value
        return self._replace(disjoint=disjoint, side=NO_SIDE, most_disjoint=Disjoint.NODE_SRLG.value)

    def plain(self) -> "Wish":
        """Only its protection."""
        return Wish(*self.alone()[:2])

    def without_limits(self) -> "Wish":
        """Without the two rules that are easy to check on a route, and that hold over several legs."""
        return self._replace(max_latency_ms=math.inf, avoid=())

    def joined(self, other: "Wish") -> "Wish | None":
        """The least that suits both, if anything does."""
        names = ("via", "routes", "mode", "side")
        stated = [{getattr(each, name) for each in (self, other)} - {getattr(ANY, name)} for name in names]
        disjoint, most_disjoint = self.disjoint | other.disjoint, self.most_disjoint & other.most_disjoint
        if any(len(values) > 1 for values in stated) or disjoint & ~most_disjoint:
            return None
        return Wish(
            max(self.protection, other.protection, key=_RANK.__getitem__),
            disjoint,
            min(self.max_latency_ms, other.max_latency_ms),
            min(self.reach_km, other.reach_km),
            min(self.max_hops, other.max_hops),
            tuple(sorted({*self.avoid, *other.avoid})),
            most_disjoint=most_disjoint,
            **{name: values.pop() for name, values in zip(names, stated, strict=True) if values},
        )

    def suits(self, other: "Wish") -> bool:
        return self == other or self.joined(other) == self

    def rule(self, groups: Sequence[str] = ()) -> RouteRule:
        latency = self.max_latency_ms if math.isfinite(self.max_latency_ms) else None
        return RouteRule(latency, self.via, self.avoid, tuple(groups))


ANY = Wish()


def with_joins(wishes: Sequence[Wish], most: int) -> list[Wish]:
    """These first, and then what suits several of them. It ends early once it has more than `most`."""
    found, known = list(wishes), set(wishes)
    for wish in found:
        for join in map(wish.joined, wishes if len(found) <= most else ()):
            if join is not None and join not in known:
                found.append(join)
                known.add(join)
    return found


def wishes_of(clients: Services, options: Options) -> list[Wish]:
    """From source to target. Sides are still to be chosen."""
    count, given = len(clients), clients.given
    numbers = (
        clients.protection,
        clients.disjoint * ((clients.protection != Protection.NONE) | clients.is_grouped),
        np.fmin(latency_limits(clients, options), np.inf),
        np.full(count, np.inf) if clients.reach_km is None else np.fmin(clients.reach_km, np.inf),
        np.where(clients.max_hops > 0, clients.max_hops, np.inf),
    )
    rows = zip(*(column.tolist() for column in numbers), np.asarray(clients.mode).tolist(), strict=True)
    wishes = [Wish(*row[:-1])._replace(mode=row[-1]) for row in rows]
    for client, rule in clients.rules.items():
        most = Disjoint.NODE_SRLG.value
        for name in rule.groups:
            most &= clients.diversity_groups[name].disjoint
        wishes[client] = wishes[client]._replace(avoid=tuple(sorted({*rule.avoid})), via=rule.via, most_disjoint=most)
    for client in {*(given.item_rows >> 1).tolist(), *clients.admissible}:
        working, protection = (tuple(given.row(2 * client + role).tolist()) for role in range(2))
        by_nodes = tuple(clients.given_by_nodes[2 * client : 2 * client + 2].tolist())
        routes = Prescribed((working, protection), by_nodes, clients.admissible.get(client, ()))
        wishes[client] = wishes[client]._replace(routes=routes)
    return wishes


def services_for(
    like: Services, ends: Sequence[tuple[int, int]], wishes: Sequence[Wish], ids: list[str], gbps: Array
) -> Services:
    """Each is a demand of its own. `like` gives the catalogue."""
    source, target = np.array(ends, np.int32).reshape(-1, 2).T
    protection, disjoint, _, reach_km, max_hops = np.array([wish[:5] for wish in wishes], float).reshape(-1, 5).T
    return Services.between(
        source,
        target,
        protection=protection.astype(np.int8),
        disjoint=disjoint.astype(np.int8),
        tunable=True,
        given=Ragged.from_lists(route for wish in wishes for route in wish.routes.given),
        given_by_nodes=np.array([wish.routes.by_nodes for wish in wishes], bool).reshape(-1),
        admissible={at: wish.routes.admissible for at, wish in enumerate(wishes) if wish.routes.admissible},
        max_hops=np.nan_to_num(max_hops, posinf=0).astype(np.int32),
        reach_km=np.where(np.isinf(reach_km), np.nan, reach_km) if np.isfinite(reach_km).any() else None,
        rules={at: rule for at, wish in enumerate(wishes) if (rule := wish.rule()) != NO_RULE},
        ids=ids,
        demand_gbps=gbps,
        modes=like.modes,
        mode=np.array([wish.mode for wish in wishes], np.int32),
        file=like.file,
    )
