"""Services that must keep apart, where taking routes one after the other has left some without."""

from collections.abc import Iterator

import numpy as np

from wdm_algos.model import Array, Protection, Reason
from wdm_algos.routing.fallback import ExactRouter, Paths
from wdm_algos.routing.ledger import Tariff
from wdm_algos.routing.room import within_room
from wdm_algos.routing.router import Router

# One program takes services until they have so many arcs to choose from in all. The others stay on their routes.
MOST_ARCS = 8000
# The programs for services that lack room have so many in all.
ROOM_ARCS = 40_000


def route_together(router: Router, contested: Array, tariff: Tariff, reason: Array) -> None:
    """The `contested` services have no routes, but would have without their groups. As many as can be get some."""
    exact = ExactRouter(router)
    for services, is_whole in _rivalries(router, contested):
        before = router.routes_of(services)
        router.forget(services)
        found, is_proven = exact.find_together(services.tolist(), set(before))
        routes = found if len(found) > len(before) else before
        _give(router, routes, tariff)
        left = np.setdiff1d(services, list(routes))
        reason[left] = Reason.NO_DISJOINT_PATH if is_proven and is_whole else Reason.NO_ROUTE_FOUND
        router.gave_way[services] = np.isin(services, left)


def find_room_under_rules(router: Router, tariff: Tariff, reason: Array) -> None:
    """A service without room must not stand in its rivals' way, and the fast search may miss room under a rule."""
    services, tariff = router.frame.services, within_room(tariff)
    lacking = router.routable & ~router.carried & services.is_steered
    if not lacking.any():
        return
    router.forget(np.flatnonzero(lacking & services.is_grouped))
    short = lacking | router.gave_way
    for service in np.flatnonzero(short & services.is_grouped)[:, None]:
        router.place(service, tariff)
        router.forget(service[~router.carried[service]])
    exact, arcs = ExactRouter(router), ROOM_ARCS
    for rivals, _ in _rivalries(router, short & ~router.carried):
        if (arcs := arcs - len(rivals) * len(router.state.graph.head)) < 0:
            break
        layout, before = router.layout(), rivals[router.carried[rivals]].tolist()
        router.forget(rivals)
        found, _ = exact.find_together(rivals.tolist(), set(before), within_room=True)
        _give(router, found, tariff)
        if router.carried[rivals].sum() <= len(before):
            router.restore(layout)
        else:
            lacking[before] = True
    # Those that still lack room wait on routes again, if their rivals leave them any.
    router.place(np.flatnonzero(lacking & ~router.routable), tariff)
    as_asked = router.requests.paired == (services.protection != Protection.NONE)
    reason[short & router.routable & as_asked] = Reason.NONE
    reason[lacking & ~router.routable] = Reason.NO_CAPACITY


def _give(router: Router, routes: dict[int, Paths], tariff: Tariff) -> None:
    router.adopt({path: arcs for service, paths in routes.items() for path, arcs in enumerate(paths, 2 * service)})
    router.place(np.array(list(routes), np.int64), tariff)


def _rivalries(router: Router, short: Array) -> Iterator[tuple[Array, bool]]:
    """Each of these services with its rivals, theirs and so on, and whether those are all that may move."""
    rules, done = router.state.rules, np.zeros(len(short), bool)
    most = max(MOST_ARCS // len(router.state.graph.head), 2)
    for first in np.flatnonzero(short).tolist():
        if done[first]:
            continue
        may_move, found, groups = router.routable | short, {first: None}, set[int]()
        demands, waiting, is_whole = {rules.service[first, 0]}, [first], True
        for service in waiting:
            for group in set(rules.groups.row(service).tolist()) - groups:
                groups.add(group)
                members = rules.members.row(group)
                for rival in members[may_move[members]].tolist():
                    # The services of one demand can take the same routes, and so count as one.
                    if len(demands) >= most and rules.service[rival, 0] not in demands:
                        is_whole = False
                    elif rival not in found:
                        found[rival] = None
                        demands.add(rules.service[rival, 0])
                        waiting.append(rival)
        done[waiting] = True
        yield np.array(waiting), is_whole
