"""Calls of earlier releases that the planner no longer makes. `moved` leads their old paths here."""

from collections.abc import Callable
from typing import NamedTuple

from wdm_algos.budget import Progress, no_progress
from wdm_algos.dimensioning import advice
from wdm_algos.exact.assignment_program import AssignmentProgram
from wdm_algos.exact.symmetry import break_symmetry
from wdm_algos.model import Array, Network, Plan, Routes, Services
from wdm_algos.objective.aims import COST


class Gain(NamedTuple):
    links: tuple[int, ...]
    services: int


class TrafficGain(NamedTuple):
    links: tuple[int, ...]
    gbps: float


class Advice(NamedTuple):
    gains: list[Gain]
    replanned: bool


def advise(
    plan: Routes, network: Network, plan_again: Callable[[Network], Routes], progress: Progress = no_progress
) -> Advice:
    found = advice.advise(plan, network, plan.services, lambda wider, *_: plan_again(wider), progress)
    return Advice([Gain(links, int(more)) for links, more in found.gains], found.replanned)


def advise_on_traffic(
    plan: Plan, network: Network, services: Services, planner: advice.Planner, progress: Progress
) -> tuple[list[TrafficGain], bool]:
    found = advice.advise(plan, network, services, planner, progress)
    return [TrafficGain(*gain) for gain in found.gains], found.replanned


def pin_rivals(seating: AssignmentProgram, wavelength: Array | None = None) -> Array:
    return break_symmetry(seating, wavelength)


def meets_bound(plan: Plan) -> bool:
    return COST.is_proven(plan)
