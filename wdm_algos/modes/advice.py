"""Where a further fiber would carry the most Gb/s. Prices name the links, and each gain is that of a true plan."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Budget, Progress
from wdm_algos.model import Network, Options, Plan, Services, Status
from wdm_algos.model.bill import gbps_carried
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.kept import held_as_kept
from wdm_algos.model.options import MAX_FIBERS
from wdm_algos.model.usage import link_utilization
from wdm_algos.modes.planning import QUICK_SWEEPS, link_prices
from wdm_algos.routing.advice import MOST_NAMED, SHARE_OF_TIME, with_further_fibers

# A plan of up to so many hops is made afresh for each link: as it was made, or with one quick trial. A larger one stays
# lit, and only its gaps are filled.
MOST_HOPS_AFRESH, MOST_HOPS_QUICKLY = 300, 8000


class TrafficGain(NamedTuple):
    links: tuple[int, ...]  # each gets one further fiber, like its largest
    gbps: float  # how much more is carried then


def advise_on_traffic(
    plan: Plan,
    network: Network,
    services: Services,
    planner: Callable[[Network, Services, Options], Plan],
    progress: Progress,
) -> tuple[list[TrafficGain], bool]:
    """`network` and `services` are the plan's input. The result is as `routing.advice.Advice`."""
    options = plan.options
    clock = Budget(None, None if options.time_limit is None else SHARE_OF_TIME * options.time_limit, 0)
    price, fullness = link_prices(network, services, options, clock.part(0.5), progress), link_utilization(plan)
    may_grow = (fiber_counts(plan.network) < MAX_FIBERS) & ~np.asarray(plan.unstated_fibers)
    likely = [link for link in np.lexsort((-fullness, -price.round(6))).tolist() if may_grow[link]][:MOST_NAMED]
    afresh = len(plan.hop_path) <= MOST_HOPS_AFRESH and options.time_limit is None
    if len(plan.hop_path) > MOST_HOPS_QUICKLY:
        services = held_as_kept(plan.services, plan, np.flatnonzero(plan.status != Status.BLOCKED))
    if not afresh:
        options = replace(options, iterations=QUICK_SWEEPS, time_limit=clock.part(0.2).seconds)

    def gain(links: tuple[int, ...]) -> TrafficGain:
        again = planner(with_further_fibers(network, plan.network, links), services, options)
        if again.interrupted:
            raise KeyboardInterrupt
        return TrafficGain(links, round(gbps_carried(again) - gbps_carried(plan), 6))

    gains = []
    for number, link in enumerate(likely):
        progress("Trying further fibers", number / len(likely), "")
        gains.append(gain((link,)))
        if not clock.seconds_left:
            break
    # In a row of full links, none helps alone.
    for count in range(2, len(likely) + 1):
        if clock.seconds_left and not any(each.gbps > 0 for each in gains):
            gains.append(gain(tuple(sorted(likely[:count]))))
    return (sorted((each for each in gains if each.gbps > 0), key=lambda each: -each.gbps)[:MOST_NAMED], afresh)
