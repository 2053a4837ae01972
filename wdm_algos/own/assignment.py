"""The user's function gives the wavelengths. The fibers, the converters and the check are ours."""

from dataclasses import replace

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.errors import AlgorithmError
from wdm_algos.kernels.channels import lane_capacity, make_plan, on_used_fibers
from wdm_algos.model import Array, Plan, Reason, Routes
from wdm_algos.model.bands import band_of, band_offers
from wdm_algos.model.fibers import with_wavelengths
from wdm_algos.model.options import MAX_WAVELENGTHS
from wdm_algos.model.own_function import OwnFunction
from wdm_algos.objective import aim_of
from wdm_algos.own.answer import listed, read_answer
from wdm_algos.own.backup_groups import backup_groups
from wdm_algos.own.blame import blaming
from wdm_algos.own.clashes import clashes, forbidden_converters, not_offered, without_fibers
from wdm_algos.own.fiber_search import with_all_fibers
from wdm_algos.own.loading import function_named
from wdm_algos.own.task import task_of
from wdm_algos.verify import verify

_MOST_SHOWN = 5


def assign(routes: Routes, progress: Progress) -> Plan:
    """By the function that the routes' options name."""
    name, sizes_spectrum = routes.options.algorithm, aim_of(routes.options).sizes_spectrum
    function = name.function if isinstance(name, OwnFunction) else function_named(name)
    if sizes_spectrum:
        routes = replace(routes, network=with_wavelengths(routes.network, _ample_wavelengths(routes)))
    capacity = _capacity(routes)
    progress("Assigning", 0.0, name)
    task = task_of(routes, capacity)
    with blaming(f"your algorithm {name}"):
        answer = listed(function(task))
    wavelength, blocked = read_answer(answer, routes)
    routes, wavelength = _without(routes, blocked), wavelength[~blocked[routes.hop_path >> 1]]

    _refuse(name, *not_offered(routes, wavelength, capacity))
    group, needed = backup_groups(routes, wavelength)
    _refuse(name, *clashes(routes, wavelength, needed, capacity))
    plan, stuck = with_all_fibers(make_plan(routes, wavelength - 1, group))
    _refuse(name, *without_fibers(plan, stuck))
    plan = on_used_fibers(plan)  # others were lit for services that are now blocked
    if sizes_spectrum:
        _refuse(name, *forbidden_converters(plan))
        plan = replace(plan, network=with_wavelengths(plan.network, max(plan.wavelengths_used, 1)))
    # Every plan is verified later. In these cases a fault may be the user's: a converter, or a block across bands.
    if sizes_spectrum or plan.network.limits_converters or plan.network.offers_l_band:
        verdict = verify(plan)
        _refuse(name, list(verdict.faults), verdict.fault_count)
    return plan


def _capacity(routes: Routes) -> Array:
    network, options = routes.network, routes.options
    capacity = lane_capacity(network, options.directed)
    if not network.offers_l_band:
        return capacity
    band = band_of(network, options, np.arange(1, capacity.shape[1] + 1))
    return capacity * np.repeat(band_offers(network.links)[band].T, 2 if options.directed else 1, axis=0)


def _ample_wavelengths(routes: Routes) -> int:
    """So many that every service finds one block free on all its links, whatever the others have taken."""
    services = routes.services
    rivals = np.bincount(routes.hop_path >> 1, np.bincount(routes.hop_lane)[routes.hop_lane]).max(initial=1)
    reserved = {number for link in routes.network.links for number in link.reserved}
    obstacles = min(int(rivals), 2 * len(services)) + len(reserved)
    return min(max(obstacles * (2 * services.widest - 1), services.kept_top, 1), MAX_WAVELENGTHS)


def _without(routes: Routes, blocked: Array) -> Routes:
    if not blocked.any():
        return routes
    note = f"{routes.options.algorithm} blocked {blocked.sum():,} of the services that have a route."
    return replace(
        routes,
        paths=routes.paths.only(np.repeat(~blocked, 2)),
        reason=np.where(blocked, Reason.NO_CAPACITY, routes.reason).astype(np.int8),
        backup_group=None,
        notes=(*routes.notes, note),
    )


def _refuse(name: str, faults: list[str], count: int) -> None:
    if faults:
        first = f", of which these are the first {_MOST_SHOWN}" * (len(faults) > _MOST_SHOWN)
        cause = f"the answer of {name} has {count:,} fault{'s' * (count > 1)}{first}. {' '.join(faults[:_MOST_SHOWN])}"
        error = AlgorithmError(cause.removesuffix("."), "Give other wavelengths, or None to block a service.")
        error.faults = tuple(faults)
        raise error
