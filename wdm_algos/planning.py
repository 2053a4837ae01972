"""The main job, from a network and services to a checked plan."""

import time
from dataclasses import replace

from wdm_algos.algorithms import algorithm_named
from wdm_algos.budget import Progress, no_progress
from wdm_algos.exact.bounds import with_bounds
from wdm_algos.model import Network, Options, Plan, Services
from wdm_algos.routing import route
from wdm_algos.verify import verify


def plan(network: Network, services: Services, options: Options, progress: Progress = no_progress) -> Plan:
    """Route the services, assign their channels, and check the result."""
    started = time.perf_counter()
    algorithm = algorithm_named(options.algorithm)
    services, notes = algorithm.prepare(network, services, options)
    routes = route(network, services, options, progress)
    routed = time.perf_counter()
    result = with_bounds(algorithm.assign(routes, progress))
    verify(result).raise_on_fault()
    seconds = {"route": routed - started, "assign": time.perf_counter() - routed}
    return replace(result, notes=notes + result.notes, seconds=seconds)
