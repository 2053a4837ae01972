"""`improve` for plans with reach, blocks or limits at nodes, where services may also have to give way to each other."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wdm_algos.bounds.plan_bounds import free_services
from wdm_algos.bounds.stars import star_bound
from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.budget import Progress
from wdm_algos.exact.renewal import RenewingSeating
from wdm_algos.exact.seating import Hops
from wdm_algos.model import WORKING, Array, Plan, Reason, Routes, Status
from wdm_algos.model.block_fibers import NO_FIBER
from wdm_algos.model.channels import lane_capacity, make_plan
from wdm_algos.negotiate.auction import may_block, with_waiting
from wdm_algos.negotiate.wavelength_search import has_unforced_converter
from wdm_algos.objective import aim_of
from wdm_algos.objective.aims import SITES
from wdm_algos.solvers.own_process import SolverTask, solve

# For each aim: its value in a plan, and the factor of the program's variables of that name. Less is better.
_AIMS: dict[str, tuple[Callable[[Plan], int], int]] = {
    "carried": (lambda plan: plan.count(Status.BLOCKED) - len(plan.services), -1),
    "sites": (lambda plan: len(plan.converter_sites), 1),
    "channels": (lambda plan: plan.backup_channel_count, 1),
    "converters": (lambda plan: plan.converter_count, 1),
}


def has_limits(routes: Routes) -> bool:
    return bool(routes.services.has_reach.any()) or may_block(routes) or aim_of(routes.options) is SITES


def improve_within_limits(plan: Plan, deadline: float, progress: Progress) -> Plan:
    proof = _LimitedProof(plan, deadline, progress)
    try:
        proof.fewest_wavelengths() if aim_of(plan.options).sizes_spectrum else proof.aim_by_aim()
    except KeyboardInterrupt:
        return replace(proof.plan, interrupted=True)
    return proof.plan


def _factors(seating: RenewingSeating, aim: str) -> Array | int:
    return seating.channel_slots if aim == "channels" else _AIMS[aim][1]


class _LimitedProof:
    """Each program asks for a plan that is better than `plan`. If there is none, that proves it."""

    def __init__(self, plan: Plan, deadline: float, progress: Progress) -> None:
        self.plan = replace(plan, optimal=False, converters_lower_bound=0, wavelengths_lower_bound=None)
        self.deadline, self.progress, self.started = deadline, progress, time.monotonic()
        self.routes = with_waiting(Routes(**plan.as_fields()))
        self.hops, self.capacity = Hops(self.routes), lane_capacity(plan.network, plan.options.directed)
        self.routed = self.routes.paths.sizes[WORKING::2] > 0
        # Backups could share a part of their blocks. The program leaves that out, so its bounds would not hold.
        self.is_whole = self.routes.services.widest == 1 or not self.routes.hop_shared.any()

    def aim_by_aim(self) -> None:
        options, settled = self.plan.options, list[str]()
        packs = options.sharing == "max" and self.routes.hop_shared.any()
        for aim in ["carried", *["sites"] * (aim_of(options) is SITES), *["channels"] * int(packs), "converters"]:
            known = {"carried": -int(self.routed.sum()), "converters": star_bound(self.plan)}.get(aim, 0)
            if aim == "converters" and self.plan.count(Status.BLOCKED) > np.count_nonzero(~self.routed):
                known = 0  # other services may be carried in their place
            bound = max(known, self._minimize(aim, settled)) if _AIMS[aim][0](self.plan) > known else known
            if aim == "sites" and not free_services(self.plan).any():
                self.plan = replace(self.plan, converter_sites_lower_bound=int(bound))
            if aim == "converters" and settled == ["carried"]:
                self.plan = replace(self.plan, converters_lower_bound=int(bound))
            if _AIMS[aim][0](self.plan) > bound:
                return
            settled.append(aim)
        self.plan = replace(self.plan, optimal=aim_of(options) is not SITES)

    def fewest_wavelengths(self) -> None:
        self.routes = Routes(**self.plan.as_fields())
        self.hops, self.routed = Hops(self.routes), self.routes.paths.sizes[WORKING::2] > 0
        bound = wavelengths_bound(self.plan, np.zeros(len(self.plan.services), bool))
        while (width := self.plan.wavelengths_used - 1) >= bound:
            seating = RenewingSeating(self.hops, self.capacity[:, :width], np.zeros_like(self.routed))
            self._limit(seating, "converters", self.plan.converter_count)
            found, least = self._run(seating, "converters")
            if found is None or has_unforced_converter(found):
                bound = width + 1 if least == math.inf else bound
                break
            self.plan = found
        self.plan = replace(self.plan, wavelengths_lower_bound=bound, optimal=self.plan.wavelengths_used == bound)

    def _minimize(self, aim: str, settled: list[str]) -> float:
        """Adopt the best plan found, and return the bound."""
        seating = RenewingSeating(self.hops, self.capacity, self.routed & ~self.routes.services.kept)
        seating.program.lower[seating.carried[~self.routed]] = seating.program.upper[seating.carried[~self.routed]] = 0
        for each in (*settled, aim):
            self._limit(seating, each, _AIMS[each][0](self.plan) - (each == aim))
        found, least = self._run(seating, aim)
        self.plan = found or self.plan
        return min(least, _AIMS[aim][0](self.plan))

    @staticmethod
    def _limit(seating: RenewingSeating, aim: str, most: int) -> None:
        variables = getattr(seating, aim)
        seating.add_rows(1, -np.inf, most, (np.zeros_like(variables), variables, _factors(seating, aim)))

    def _run(self, seating: RenewingSeating, aim: str) -> tuple[Plan | None, float]:
        if self.plan.interrupted:
            return None, -math.inf
        seating.program.cost[getattr(seating, aim)] = _factors(seating, aim)
        # The solver's outcomes are counts, so they may not be negative.
        offset = len(self.routed) if aim == "carried" else 0
        outcome = solve(SolverTask(seating.program, offset=offset), self.deadline, lambda _: self._tell(aim))
        self.plan = replace(self.plan, interrupted=outcome.interrupted)
        found = None if outcome.values is None else self._plan_of(seating, outcome.values)
        # Among kept blocks, slots that are free on some fiber may not be free on one.
        found = None if found and (found.fiber == NO_FIBER).any() else found
        return found, outcome.bound - offset if self.is_whole else -math.inf

    def _tell(self, aim: str) -> None:
        self.progress("exact", (time.monotonic() - self.started) / (self.deadline - self.started), aim)

    def _plan_of(self, seating: RenewingSeating, values: Array) -> Plan:
        left = self.routed & (values[seating.carried] < 0.5)
        paths, rows = self.routes.paths, np.repeat(left, 2)
        reason = np.where(left, Reason.NO_CAPACITY, self.routes.reason).astype(np.int8)
        routes = replace(
            self.routes, paths=paths.only(~rows), waiting=paths.only(rows), reason=reason, backup_group=None
        )
        found = make_plan(
            routes, *seating.assignment_of(values), renewed=seating.renewed_of(values)[~rows[paths.item_rows]]
        )
        return replace(
            self.plan, **found.as_fields(), fiber=found.fiber, wavelength=found.wavelength, renewed=found.renewed
        )
