"""Whether one further demand fits beside services that are all kept, on links whose fibers are settled.

The planner places it. But the engine tries only some routes, so `OpenRoutes` stands on either side of it: it proves a
"no" beforehand, and afterwards it hands the planner the routes that the engine has missed.
"""

from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from wdm_algos.feasibility.gaps import Gaps
from wdm_algos.feasibility.obstacles import Obstacle, Planner, fitting_modes, is_carried, obstacles
from wdm_algos.feasibility.open_routes import OpenRoutes
from wdm_algos.model import NO_MODE, Network, Options, Plan, Ragged, Reason, Services, Status
from wdm_algos.model.bill import GBPS_TOLERANCE

MOST_TRIALS = 4  # routes that the planner is handed


class Refusal(NamedTuple):
    reason: Reason
    obstacles: list[Obstacle]
    is_proven: bool


def place_further(network: Network, services: Services, options: Options, planner: Planner) -> Plan | Refusal:
    """The demand is the one service that is not kept."""
    gaps, demand = Gaps(network, services, options), int(np.flatnonzero(~services.kept)[0])
    search = OpenRoutes(gaps, demand)
    modes = sorted(fitting_modes(services, demand), key=lambda mode: services.modes[mode].cost) or [NO_MODE]
    if not any(chain.from_iterable(map(search.choices, modes))) and not search.cut_short:
        return Refusal(*obstacles(gaps, demand, planner), is_proven=True)
    if is_carried(plan := planner(network, services, options)):
        return plan
    # The services of a demand that takes several may each need another route.
    enough = (mode for mode in modes if mode == NO_MODE or _covers(services, demand, mode))
    for routes in islice(chain.from_iterable(map(OpenRoutes(gaps, demand).choices, enough)), MOST_TRIALS):
        rows = np.arange(2 * len(services))
        rows[2 * demand : 2 * demand + 2] = len(rows), len(rows) + 1
        given = services.with_routes(services.given.plus(Ragged.from_lists(routes)).take(rows))
        if is_carried(trial := planner(network, given, options)):
            return trial
    reason, found = obstacles(gaps, demand, planner)
    if (fitting := ~plan.services.kept & (plan.status == Status.PLANNED)).any():
        found.append(Obstacle(f"Only {plan.services.by_mode('gbps')[fitting].sum():,.10g} Gb/s were placed.", []))
    return Refusal(reason, found, is_proven=False)


def _covers(services: Services, demand: int, mode: int) -> bool:
    return bool(services.modes[mode].gbps >= np.asarray(services.demand_gbps)[demand] - GBPS_TOLERANCE)
