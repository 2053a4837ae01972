"""Where each client has one leg, two nodes need at least the slots of their narrowest packing."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.grooming.bound.kinds import LEVELS, waiting_of
from wdm_algos.grooming.packing.problem import ANY_NUMBER, Items, Offers
from wdm_algos.grooming.pairs import Market
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.model import NO_MODE, Plan, Protection, Status
from wdm_algos.model.services import lightpaths_of
from wdm_algos.solvers.column_master import whole_bound
from wdm_algos.stop import Stop


def top_slot_bound(plan: Plan, market: Market, spare: SpareRoom, stop: Stop) -> int:
    """The carried clients count as those slots, one by one and on any routes, beside the kept services."""
    circuits, services, legs = market.circuits, plan.services, plan.legs
    widths = np.array([mode.slots(plan.options.spacing_ghz) for mode in services.modes], float)
    carrier = np.full(len(circuits.clients), -1)
    carrier[legs.client] = legs.service

    def fewest_slots(rates: list[int]) -> int:
        items = Items(*np.array(sorted(Counter(rates).items(), reverse=True), np.int64).reshape(-1, 2).T)
        admits, supply = np.ones((len(widths), len(items.rate)), bool), np.full(len(widths), ANY_NUMBER)
        return whole_bound(
            market.packer.pack(items, Offers(circuits.room, circuits.ports, widths, supply, admits)).bound
        )

    pairs: dict[tuple[int, int], list[tuple[bool, int, int]]] = defaultdict(list)
    waiting = waiting_of(circuits, spare.plan.network)
    columns = *waiting[:3], LEVELS[waiting.level] == Protection.DEDICATED, carrier[circuits.waiting]
    for source, target, rate, is_dedicated, service in zip(*(column.tolist() for column in columns), strict=True):
        if service >= 0 and (source, target) not in spare.between:
            pairs[source, target].append((is_dedicated, rate, service))
    kept, rows, protection = np.flatnonzero(services.kept), [], []
    for own in pairs.values():
        paired = fewest_slots([rate for is_dedicated, rate, _ in own if is_dedicated])
        alone = max(fewest_slots([rate for _, rate, _ in own]) - paired, 0)
        # The routes of any one carrier will do, if it has a backup where any has.
        rows += [max(own)[2]] * (paired + alone)
        protection += [Protection.DEDICATED] * paired + [Protection.NONE] * alone
    chosen = np.append(kept, rows).astype(np.int64)
    is_slot, relaxed = np.arange(len(chosen)) >= len(kept), services.take(chosen)
    relaxed = replace(
        relaxed,
        slots=np.where(is_slot, 1, relaxed.widths),
        mode=np.where(is_slot, NO_MODE, np.asarray(relaxed.mode)),
        protection=np.append(services.protection[kept], protection).astype(np.int8),
        reach_km=None,
    )
    paths = plan.paths.take(lightpaths_of(chosen))
    routes = plan.as_routes(services=relaxed, paths=paths, reason=plan.reason[chosen], backup_group=None)
    rates = np.unique(circuits.rate[plan.client_status != Status.BLOCKED]).tolist()
    return max(
        [wavelengths_bound(routes, is_slot, stop), *(int(widths[circuits.room >= rate].min()) for rate in rates)]
    )
