"""Routes for the tests of the published algorithms, built without the router."""

import numpy as np

from tests.builders import network_of, services_of
from wdm_algos.algorithms import ALGORITHMS
from wdm_algos.budget import no_progress
from wdm_algos.model import Options, Routes
from wdm_algos.verify import verify


def assigned(name, network, specs, protection="none", *, tunable=False, progress=no_progress, **options):
    """The checked plan of an algorithm on given routes."""
    options = Options(algorithm=name, **options)
    services = services_of(network, specs, protection, tunable=tunable)
    services, _ = ALGORITHMS[name].prepare(network, services, options)
    reason = np.zeros(len(services), np.int8)
    routes = Routes(network=network, services=services, options=options, paths=services.given, reason=reason)
    plan = ALGORITHMS[name].assign(routes, progress)
    verify(plan).raise_on_fault()
    return plan


def offering(width, **free_by_link):
    """`offering(4, A_B=(1, 2))`: a network whose links have only the given wavelengths unreserved."""
    reserved = {
        f"L{number}": {"reserved": tuple(w for w in range(1, width + 1) if w not in free)}
        for number, free in enumerate(free_by_link.values())
    }
    return network_of(" ".join(name.replace("_", "-") for name in free_by_link), (width,), **reserved)


def wavelengths_of(plan, service, role=0):
    path = 2 * service + role
    return plan.wavelength[plan.paths.start[path] : plan.paths.start[path + 1]].tolist()
