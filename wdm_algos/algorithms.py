"""The one table of algorithms and what each supports. The help and the refusals come from it."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from wdm_algos.budget import Progress
from wdm_algos.errors import InputError
from wdm_algos.model import Network, Options, Plan, Routes, Services


@dataclass(frozen=True)
class Algorithm:
    """`function` is "module:name", imported late because it brings Numba with it."""

    name: str
    summary: str
    function: str

    def prepare(self, network: Network, services: Services, options: Options) -> tuple[Services, tuple[str, ...]]:
        """The services as this algorithm plans them, and notes on what it changed. Raises `UnsupportedError`."""
        return services, ()

    def assign(self, routes: Routes, progress: Progress) -> Plan:
        return _load(self.function)(routes, progress)


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("negotiate", "Our own engine: services bid for channels.", "wdm_algos.negotiate:negotiate"),
    )
}


def algorithm_named(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"--algorithm cannot be {name!r}", f"Give one of {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def _load(function: str) -> Callable[..., Any]:
    module, name = function.split(":")
    return getattr(import_module(module), name)
