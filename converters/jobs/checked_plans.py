"""No plan is handed on unchecked, and none is checked twice. A Python user can build or alter a plan by hand."""

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from wdm_algos.errors import InvalidPlanError
from wdm_algos.model import Plan, Ragged
from wdm_algos.ring.adms import adm_faults
from wdm_algos.topology.check import design_faults
from wdm_algos.verify import verify
from wdm_algos.verify.failures import Failure

# A plan is frozen, but its arrays can be written to. So each is remembered with their checksums.
_verified: WeakKeyDictionary[Plan, list[int]] = WeakKeyDictionary()


def as_verified(plan: Plan) -> Plan:
    """For a plan that the planner has just verified."""
    _verified[plan] = list(_checksums(plan))
    return plan


def checked(plan: Plan, options: Mapping[str, Any]) -> Plan:
    """The plan, or else an `InvalidPlanError` with its faults. `options` has the limits of a design."""
    if _verified.get(plan) == list(_checksums(plan)):
        return plan
    fresh = uncached(plan)
    faults, _ = faults_of(fresh, options)
    if faults:
        raise InvalidPlanError("\n".join(("This plan breaks the planning rules, so nothing was written:", *faults)))
    return fresh


def uncached(plan: Plan) -> Plan:
    """A copy that has none of the figures that were worked out before a change."""
    return replace(plan, services=replace(plan.services))


def faults_of(plan: Plan, options: Mapping[str, Any]) -> tuple[list[str], Failure | None]:
    """All that is wrong with a plan, and else its worst failure."""
    if faults := list(_shape_faults(plan)):
        return faults, None
    verdict = verify(plan)
    return list(verdict.faults) or list(_own_faults(plan, options)), verdict.worst_failure


def _checksums(part: Any) -> Iterator[int]:
    if isinstance(part, np.ndarray):
        yield zlib.crc32(np.ascontiguousarray(part).data)
    elif isinstance(part, Ragged):
        yield from (*_checksums(part.start), *_checksums(part.items))
    elif is_dataclass(part):
        for each in fields(part):
            yield from _checksums(getattr(part, each.name))


def _own_faults(plan: Plan, options: Mapping[str, Any]) -> Iterator[str]:
    """Those of a ring or a design."""
    if "adms" in plan.figures or "adms" in plan.tables:
        yield from adm_faults(plan)
    if "oxcs" in plan.figures or "routers" in plan.tables:
        yield from design_faults(plan, options)


def _shape_faults(plan: Plan) -> Iterator[str]:
    """What `verify` takes for granted."""
    hops, services, arcs = len(plan.paths.items), len(plan.services), 2 * len(plan.network.links)
    if len(plan.paths.sizes) != 2 * services:
        yield f"`paths` has {len(plan.paths.sizes):,} rows, and needs two for each of the {services:,} services."
    if ((plan.paths.items < 0) | (plan.paths.items >= arcs)).any():
        yield "`paths` has a link that the network lacks."
    for name, count, owner in (("fiber", hops, "hop"), ("wavelength", hops, "hop"), ("reason", services, "service")):
        values = getattr(plan, name)
        if not isinstance(values, np.ndarray) or values.shape != (count,) or values.dtype.kind != "i":
            yield f"`{name}` must be a NumPy array of {count:,} integers, one for each {owner}."
    if plan.regenerated is not None and np.shape(plan.regenerated) != (hops,):
        yield f"`regenerated` must have {hops:,} entries, one for each hop."
