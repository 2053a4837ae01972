"""Lighting and releasing single lightpaths of the installed base."""

from dataclasses import replace

import numpy as np

from wdm_algos.model import Array, InstalledBase, Plan, Ragged, Services


def lit_paths(services: Services) -> Ragged:
    """The routes of the lightpaths that are lit. `services.installed.lit` has their hops."""
    given = services.given
    return given.only(np.bincount(given.item_rows[services.installed.is_lit], minlength=len(given.sizes)) > 0)


def lit_as(services: Services, paths: Array, plan: Plan, rows: Array) -> Services:
    """Each of these lightpaths is lit as its one of the `rows` of the plan is. An empty row releases it."""
    source = np.arange(2 * len(services))
    source[paths] = len(source) + rows
    both, own = services.given.plus(plan.paths), services.installed
    hops = both.positions(source)
    regenerated = InstalledBase(plan.fiber, plan.wavelength, plan.regenerated).has_regenerator
    installed = InstalledBase(
        np.append(own.fiber, plan.fiber)[hops],
        np.append(own.wavelength, plan.wavelength)[hops],
        np.append(own.has_regenerator, regenerated)[hops] if services.may_regenerate else None,
        own.reasons,
    )
    by_nodes = services.given_by_nodes & (source < len(source))
    return replace(services, given=both.take(source), given_by_nodes=by_nodes, installed=installed)


def released(services: Services, paths: Array) -> Services:
    """These lightpaths are not lit, and have no given route."""
    stays = np.ones(2 * len(services), bool)
    stays[paths] = False
    installed = services.installed.take(stays[services.given.item_rows], services.installed.reasons)
    return replace(services, given=services.given.only(stays), installed=installed)
