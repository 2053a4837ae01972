"""Improve a valid plan on its own routes until it is proven best, one aim after the other."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wdm_algos.bounds.lane_loads import least_backup_channels
from wdm_algos.bounds.stars import star_bound
from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.budget import Progress
from wdm_algos.exact.seating import Hops, Seating
from wdm_algos.exact.symmetry import pin_rivals
from wdm_algos.model import Array, Plan
from wdm_algos.model.channels import lane_capacity, make_plan
from wdm_algos.objective import aim_of
from wdm_algos.solvers.own_process import SolverOutcome, SolverTask, solve

Solve = Callable[[SolverTask, float, Callable[[SolverOutcome], None]], SolverOutcome]
SECOND_AIM_ENTRIES, SECOND_AIM_NODES = 20_000, 200


def improve(plan: Plan, deadline: float, progress: Progress, solver: Solve = solve) -> Plan:
    """The best plan on these routes found before the deadline. Its bounds and `optimal` are for these routes."""
    search = _Proof(plan, deadline, progress, solver)
    try:
        if aim_of(plan.options).sizes_spectrum:
            search.fewest_wavelengths()
        elif plan.options.sharing == "max" and plan.hop_shared.any():
            search.channels_first()
        else:
            search.converters_first()
    except KeyboardInterrupt:
        return replace(search.plan, interrupted=True)
    return search.plan


class _Proof:
    """`plan` is valid at every moment, and claims only what is proven."""

    def __init__(self, plan: Plan, deadline: float, progress: Progress, solver: Solve) -> None:
        self.plan = replace(plan, optimal=False, converters_lower_bound=0, wavelengths_lower_bound=None)
        self.deadline, self.progress, self.solver, self.started = deadline, progress, solver, time.monotonic()
        self.hops, self.capacity = Hops(plan), lane_capacity(plan.network, plan.options.directed)
        self.least_backups = least_backup_channels(plan, np.ones(len(plan.services), bool), len(self.capacity))

    def converters_first(self) -> None:
        self.plan = replace(self.plan, converters_lower_bound=star_bound(self.plan))
        if self.plan.converter_count > self.plan.converters_lower_bound:
            bound = self.minimize("converters")
            self.plan = replace(self.plan, converters_lower_bound=max(bound, self.plan.converters_lower_bound))
        self.plan = replace(self.plan, optimal=self.plan.converter_count == self.plan.converters_lower_bound)
        if self.plan.optimal and (self.backups() > self.least_backups).any():
            self.then_channels()

    def then_channels(self) -> None:
        """The plan is optimal already, so without a time limit this second aim gets only a bounded effort."""
        bound = int(self.least_backups.sum())
        if self.deadline < math.inf or self.hops.entries(self.capacity) <= SECOND_AIM_ENTRIES:
            bound = max(bound, self.minimize("backup channels", most_converters=self.plan.converter_count))
        if spare := self.backups().sum() - bound:
            note = f"The converters are proven fewest. With that many, up to {spare:,} channels might yet be saved."
            self.plan = replace(self.plan, notes=(*self.plan.notes, note))

    def channels_first(self) -> None:
        # A bound that holds only among the plans with fewest channels is no bound on every plan, so it is not reported.
        self.plan = replace(self.plan, converters_lower_bound=star_bound(self.plan))
        if (self.backups() > self.least_backups).any() and self.minimize("backup channels") < self.backups().sum():
            return
        bound = self.plan.converters_lower_bound
        if self.plan.converter_count > bound:
            # Lanes do not bind each other while converters are free, so each has its own fewest channels by now.
            bound = self.minimize("converters", most_backups=self.backups())
        self.plan = replace(self.plan, optimal=self.plan.converter_count == bound)

    def fewest_wavelengths(self) -> None:
        bound = wavelengths_bound(self.plan, np.zeros(len(self.plan.services), bool))
        while (width := self.plan.wavelengths_used - 1) >= bound and self.may_go_on():
            self.plan = replace(self.plan, wavelengths_lower_bound=bound)
            seating = Seating(self.hops, self.capacity[:, :width])
            seating.forbid_converters()
            pin_rivals(seating)
            outcome = self.run(seating, SolverTask(seating.program), f"trying {width} wavelengths")
            if outcome.values is None:
                bound = width + 1 if outcome.bound == math.inf else bound
                break
        self.plan = replace(self.plan, wavelengths_lower_bound=bound, optimal=self.plan.wavelengths_used == bound)

    def backups(self) -> Array:
        """The channels that shared hops take on each lane."""
        hops = self.plan.channel_hops
        return np.bincount(self.hops.lane[hops[self.hops.shared[hops]]], minlength=len(self.capacity))

    def may_go_on(self) -> bool:
        return not self.plan.interrupted and time.monotonic() < self.deadline

    def minimize(self, aim: str, most_converters: int | None = None, most_backups: Array | None = None) -> int:
        """Adopt the best plan found for "converters" or "backup channels", and return the bound on them."""
        if not self.may_go_on():
            return 0
        seating = Seating(self.hops, self.capacity)
        matches, ties = seating.add_matches(), self.hops.ties.shape[1]
        if most_converters is not None:
            seating.add_rows(1, ties - most_converters, np.inf, (np.zeros_like(matches), matches, 1))
        most = np.inf if most_backups is None else most_backups
        seating.add_rows(
            len(self.capacity), self.least_backups, most, (seating.channel_cell // seating.width, seating.channels, 1)
        )
        wavelength = self.plan.wavelength - 1
        start = seating.values_of(pin_rivals(seating, wavelength)[wavelength], self.plan.fiber)
        task = SolverTask(seating.program, start)
        if aim == "converters":
            seating.program.cost[matches], task.offset = -1, ties
        else:
            seating.program.cost[seating.channels] = 1
        if most_converters is not None and self.deadline == math.inf:
            task.most_nodes = SECOND_AIM_NODES
        return int(self.run(seating, task, aim).bound)

    def run(self, seating: Seating, task: SolverTask, aim: str) -> SolverOutcome:
        def tell(outcome: SolverOutcome) -> None:
            figures = f": {outcome.objective:,}, at least {outcome.bound:,}" if outcome.values is not None else ""
            self.progress("exact", (time.monotonic() - self.started) / (self.deadline - self.started), aim + figures)

        outcome = self.solver(task, self.deadline, tell)
        if outcome.values is not None and outcome.values is not task.start:
            found = make_plan(self.plan, *seating.assignment_of(outcome.values))
            self.plan = replace(self.plan, wavelength=found.wavelength, fiber=found.fiber, backup_group=None)
        self.plan = replace(self.plan, interrupted=outcome.interrupted)
        return outcome
