"""Compiling all that the default algorithm can need on a fixed grid, so that the user waits only once.

Three small kernels that few plans need are left out, since they would add a fifth to the wait: those for the fewest
sites, for `--routing dsp`, and for the bound on wavelengths with a reach.
"""

from dataclasses import replace

import numpy as np

from wdm_algos.bounds.plan_bounds import free_services
from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.kernels.graph import flat_graph
from wdm_algos.kernels.reach import fewest_regenerators, look_back_from, new_reach
from wdm_algos.kernels.sharing import pack_backups
from wdm_algos.model import Link, Network, Node, Options, Protection, Services
from wdm_algos.negotiate import warm_up, warm_up_forecast
from wdm_algos.routing import route


def rehearse_engine() -> None:
    warm_up()
    warm_up_forecast()


def rehearse_routes_and_bounds() -> None:
    """On a ring of six nodes. These share no kernel with the engine, so the two can compile side by side."""
    nodes = tuple(Node(name) for name in "ABCDEF")
    links = tuple(Link(f"L{at}", at, (at + 1) % 6, fibers=1, wavelengths=(8,), length_km=100.0) for at in range(6))
    network, plain = Network(nodes, links), Services.between([0, 1, 2, 0, 1, 2], [3, 4, 5, 2, 3, 4])
    short = replace(plain, reach_km=np.full(len(plain), 100.0))
    routes = route(network, plain, Options(minimize="wavelengths"))
    wavelengths_bound(routes, free_services(routes))
    fewest_regenerators(route(network, short, Options()))
    shared = replace(plain, protection=np.full_like(plain.protection, Protection.SHARED))
    pack_backups(route(network, shared, Options()))
    look_back_from(flat_graph(network, False), new_reach(network, short), 0, 3)
