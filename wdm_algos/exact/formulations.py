"""The two ways to ask HiGHS for a better plan on the same routes. `improve` drives either through the aims."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from wdm_algos.bounds.lane_loads import least_backup_channels
from wdm_algos.bounds.stars import star_bound
from wdm_algos.exact.assignment_program import AssignmentProgram, Hops
from wdm_algos.exact.regeneration import RegeneratingProgram
from wdm_algos.exact.symmetry import break_symmetry
from wdm_algos.kernels.block_fibers import NO_FIBER
from wdm_algos.kernels.channels import lane_capacity, make_plan
from wdm_algos.model import WORKING, Array, Plan, Reason, Routes, Status
from wdm_algos.negotiate.moves.auction import may_block, with_waiting
from wdm_algos.objective import aim_of
from wdm_algos.objective.aims import BLOCKED, CONVERTERS, PACKED_CHANNELS, SITES, Aim
from wdm_algos.solvers.own_process import SolverTask


class Question(NamedTuple):
    task: SolverTask
    plan_of: Callable[[Array], Plan | None]  # from the values of a solution
    proves: bool = True  # whether the solver's bound holds for every plan


def formulation_for(plan: Plan) -> "Formulation":
    if plan.services.has_reach.any() or may_block(plan) or aim_of(plan.options) is SITES:
        return WithinLimits(plan)
    return FreeConversion(plan)


def count_of(aim: Aim, plan: Plan) -> int:
    """What a program counts for the aim. On fixed routes, only backups can take fewer channels."""
    return plan.backup_channel_count if aim is PACKED_CHANNELS else int(aim.value(plan))


class Formulation(ABC):
    def __init__(self, routes: Routes) -> None:
        self.routes, self.hops = routes, Hops(routes)
        self.capacity = lane_capacity(routes.network, routes.options.directed)

    @abstractmethod
    def least(self, aim: Aim, plan: Plan) -> int:
        """A lower bound that takes no solver."""

    @abstractmethod
    def better(self, plan: Plan, aim: Aim, settled: Sequence[Aim]) -> Question:
        """For the best plan in this aim that is no worse in the settled ones."""

    @abstractmethod
    def narrower(self, plan: Plan, width: int) -> Question:
        """For a plan on so many wavelengths, with no further converter."""


class FreeConversion(Formulation):
    """Every service is carried, and any node may convert. The solver starts from the plan."""

    def __init__(self, routes: Routes) -> None:
        super().__init__(routes)
        self.least_backups = least_backup_channels(routes, np.ones(len(routes.services), bool), len(self.capacity))

    def least(self, aim: Aim, plan: Plan) -> int:
        if aim is BLOCKED:
            return plan.count(Status.BLOCKED)
        return star_bound(plan) if aim is CONVERTERS else int(self.least_backups.sum())

    def better(self, plan: Plan, aim: Aim, settled: Sequence[Aim]) -> Question:
        assignment = AssignmentProgram(self.hops, self.capacity)
        matches, ties = assignment.add_matches(), self.hops.ties.shape[1]
        if CONVERTERS in settled:
            assignment.add_rows(1, ties - plan.converter_count, np.inf, (np.zeros_like(matches), matches, 1))
        # Lanes do not bind each other while converters are free, so once channels are settled each has its own fewest.
        most = self._backups(plan) if PACKED_CHANNELS in settled else np.inf
        by_lane = assignment.channel_cell // assignment.width, assignment.channels, 1
        assignment.add_rows(len(self.capacity), self.least_backups, most, by_lane)
        wavelength = plan.wavelength - 1
        task = SolverTask(
            assignment.program, assignment.values_of(break_symmetry(assignment, wavelength)[wavelength], plan.fiber)
        )
        if aim is CONVERTERS:
            assignment.program.cost[matches], task.offset = -1, ties
        else:
            assignment.program.cost[assignment.channels] = 1
        return Question(task, partial(self._plan_of, plan, assignment))

    def narrower(self, plan: Plan, width: int) -> Question:
        assignment = AssignmentProgram(self.hops, self.capacity[:, :width])
        assignment.forbid_converters()
        break_symmetry(assignment)
        return Question(SolverTask(assignment.program), partial(self._plan_of, plan, assignment))

    def _backups(self, plan: Plan) -> Array:
        """The channels that shared hops take on each lane."""
        hops = plan.channel_hops
        return np.bincount(self.hops.lane[hops[self.hops.shared[hops]]], minlength=len(self.capacity))

    @staticmethod
    def _plan_of(plan: Plan, assignment: AssignmentProgram, values: Array) -> Plan:
        found = make_plan(plan, *assignment.assignment_of(values))
        return replace(plan, wavelength=found.wavelength, fiber=found.fiber, backup_group=None)


class WithinLimits(Formulation):
    """With reach, blocks or limits at nodes, services may have to give way to each other.

    Each program asks for a plan that is strictly better. If there is none, that proves the one at hand.
    """

    def __init__(self, plan: Plan) -> None:
        routes = plan.as_routes()
        super().__init__(routes if aim_of(plan.options).sizes_spectrum else with_waiting(routes))
        self.routed = self.routes.paths.sizes[WORKING::2] > 0
        # Backups could share a part of their blocks. The program leaves that out, so its bounds would not hold.
        self.proves = self.routes.services.widest == 1 or not self.routes.hop_shared.any()

    def least(self, aim: Aim, plan: Plan) -> int:
        unrouted = int(np.count_nonzero(~self.routed))
        if aim is BLOCKED:
            return unrouted
        # Where some give way, other services may be carried in their place.
        return star_bound(plan) if aim is CONVERTERS and plan.count(Status.BLOCKED) == unrouted else 0

    def better(self, plan: Plan, aim: Aim, settled: Sequence[Aim]) -> Question:
        assignment = RegeneratingProgram(self.hops, self.capacity, self.routed & ~self.routes.services.kept)
        assignment.program.lower[assignment.carried[~self.routed]] = assignment.program.upper[
            assignment.carried[~self.routed]
        ] = 0
        for each in (*settled, aim):
            self._limit(assignment, each, count_of(each, plan) - (each is aim))
        return self._question(plan, assignment, aim)

    def narrower(self, plan: Plan, width: int) -> Question:
        assignment = RegeneratingProgram(self.hops, self.capacity[:, :width], np.zeros_like(self.routed))
        self._limit(assignment, CONVERTERS, plan.converter_count)
        return self._question(plan, assignment, CONVERTERS)

    def _terms(self, assignment: RegeneratingProgram, aim: Aim) -> tuple[Array, Array | int, int]:
        """The variables, their factors and a constant, which add up to the count of the aim."""
        if aim is BLOCKED:
            return assignment.carried, -1, len(self.routed)
        if aim is PACKED_CHANNELS:
            return assignment.channels, assignment.channel_slots, 0
        return assignment.sites if aim is SITES else assignment.converters, 1, 0

    def _limit(self, assignment: RegeneratingProgram, aim: Aim, most: int) -> None:
        variables, factors, constant = self._terms(assignment, aim)
        assignment.add_rows(1, -math.inf, most - constant, (np.zeros_like(variables), variables, factors))

    def _question(self, plan: Plan, assignment: RegeneratingProgram, aim: Aim) -> Question:
        variables, factors, constant = self._terms(assignment, aim)
        assignment.program.cost[variables] = factors
        return Question(
            SolverTask(assignment.program, offset=constant), partial(self._plan_of, plan, assignment), self.proves
        )

    def _plan_of(self, plan: Plan, assignment: RegeneratingProgram, values: Array) -> Plan | None:
        left = self.routed & (values[assignment.carried] < 0.5)
        paths, rows = self.routes.paths, np.repeat(left, 2)
        reason = np.where(left, Reason.NO_CAPACITY, self.routes.reason).astype(np.int8)
        routes = self.routes.as_routes(
            paths=paths.only(~rows), waiting=paths.only(rows), reason=reason, backup_group=None
        )
        regenerated = assignment.regenerated_of(values)[~rows[paths.item_rows]]
        found = make_plan(routes, *assignment.assignment_of(values))
        # Among kept blocks, slots that are free on some fiber may not be free on one.
        if (found.fiber == NO_FIBER).any():
            return None
        return replace(
            plan, **found.as_fields(), fiber=found.fiber, wavelength=found.wavelength, regenerated=regenerated
        )
