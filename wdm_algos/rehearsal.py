"""Compiling all that the default algorithm can need on a fixed grid, so that the user waits only once.

A reach, limits at nodes and the start of the largest plans are left out, since everyone would wait for their kernels.
"""

from dataclasses import replace

import numpy as np

from wdm_algos.bounds.plan_bounds import free_services
from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.kernels.sharing import pack_backups
from wdm_algos.model import Link, Network, Node, Options, Protection, Services
from wdm_algos.negotiate import warm_up, warm_up_beliefs, warm_up_group_start
from wdm_algos.routing import route
from wdm_algos.routing.disjoint_sets import disjoint_sets


def rehearse_engine() -> None:
    warm_up()
    warm_up_beliefs()
    warm_up_group_start()


def rehearse_routes_and_bounds() -> None:
    """On a ring of six nodes. These share no kernel with the engine, so the two can compile side by side."""
    nodes = tuple(Node(name) for name in "ABCDEF")
    links = tuple(Link(f"L{at}", at, (at + 1) % 6, fibers=1, wavelengths=(8,), length_km=100.0) for at in range(6))
    network, plain = Network(nodes, links), Services.between([0, 1, 2, 0, 1, 2], [3, 4, 5, 2, 3, 4])
    routes = route(network, plain, Options(minimize="wavelengths"))
    wavelengths_bound(routes, free_services(routes))
    shared = replace(plain, protection=np.full_like(plain.protection, Protection.SHARED))
    pack_backups(route(network, shared, Options()))
    list(disjoint_sets(network, 0, 3, np.ones(2 * len(links))))
