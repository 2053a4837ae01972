"""The one table of algorithms and what each supports. The help and the refusals come from it."""

import pkgutil
from dataclasses import dataclass, replace

from wdm_algos.budget import Progress
from wdm_algos.errors import InputError, UnsupportedError
from wdm_algos.features import Feature, features_needed
from wdm_algos.model import Network, Options, Plan, Protection, Routes, Services


@dataclass(frozen=True)
class Algorithm:
    """`function` is "module:name", imported late because it brings Numba with it."""

    name: str
    summary: str
    function: str
    lacks: tuple[Feature, ...] = ()  # it supports every other feature
    makes_tunable: bool = False
    warm_up: str | None = None  # a function that compiles its kernels, where that takes long
    warm_up_renewal: str | None = None  # the same for a reach or limits at nodes

    def prepare(self, network: Network, services: Services, options: Options) -> tuple[Services, tuple[str, ...]]:
        """The services as this algorithm plans them, and notes on what it changed. Raises `UnsupportedError`."""
        needed = features_needed(network, services, options)
        if missing := [feature for feature in needed if feature in self.lacks]:
            missing.sort(key=lambda feature: feature != Feature.EQUIPMENT)  # the others may only follow from it
            able = [other.name for other in ALGORITHMS.values() if not set(other.lacks) & set(needed)]
            raise UnsupportedError(
                f"{self.name} does not support {missing[0].value}",
                f"For this input, give --algorithm {_either(able)}.",
            )
        fixed = (services.protection != Protection.NONE) & ~services.tunable
        if not self.makes_tunable or not fixed.any():
            return services, ()
        note = (
            f"{self.name} gives working and protection paths their wavelengths independently, so every protected"
            f" service is tunable: {fixed.sum():,} would not have been."
        )
        return replace(services, tunable=services.tunable | fixed), (note,)

    def assign(self, routes: Routes, progress: Progress) -> Plan:
        return pkgutil.resolve_name(self.function)(routes, progress)

    @property
    def limits(self) -> str:
        """What it does not support, in words."""
        return "; ".join(feature.value for feature in self.lacks)


_NO_OPTICS = (Feature.REACH, Feature.CONVERTER_LIMITS, Feature.FEWEST_SITES, Feature.BLOCKS, Feature.EQUIPMENT)


def _sequential(name: str, summary: str) -> Algorithm:
    lacks = (Feature.SHARED, Feature.FIXED_TRANSCEIVERS, Feature.FEWEST_WAVELENGTHS, *_NO_OPTICS)
    return Algorithm(name, summary, f"wdm_algos.published.sequential:{name}", lacks)


def _path_protection(name: str, summary: str) -> Algorithm:
    function = f"wdm_algos.published.path_protection:{name.replace('-', '_')}"
    # Their plans have no converter, so they keep any limit on them.
    lacks = (Feature.KEPT, Feature.SHARING_MAX, Feature.DSP, Feature.REACH, Feature.FEWEST_SITES, Feature.BLOCKS)
    return Algorithm(name, summary, function, (*lacks, Feature.EQUIPMENT), makes_tunable=True)


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm(
            "negotiate",
            "Our own engine: services bid for channels.",
            "wdm_algos.negotiate:negotiate",
            warm_up="wdm_algos.negotiate:warm_up",
            warm_up_renewal="wdm_algos.negotiate:warm_up_renewal",
        ),
        Algorithm(
            "exact",
            "An integer program on fixed routes, for small inputs.",
            "wdm_algos.exact.algorithm:exact",
            (Feature.EQUIPMENT,),
        ),
        Algorithm(
            "two-step",
            "Colour the conflict graph, then cut the services that are left into fragments.",
            "wdm_algos.published.two_step:two_step",
            (Feature.SHARED, Feature.FEWEST_WAVELENGTHS, *_NO_OPTICS),
        ),
        Algorithm(
            "cfz",
            "Route the services one at a time, each with the fewest converters.",
            "wdm_algos.published.cfz:cfz",
            (Feature.DEDICATED, Feature.SHARED, Feature.FEWEST_WAVELENGTHS, Feature.ROUTE_LIMITS, *_NO_OPTICS),
        ),
        Algorithm(
            "wsa",
            "Group the backups that share channels, then colour the groups.",
            "wdm_algos.published.wsa:wsa",
            (Feature.FEWEST_WAVELENGTHS, Feature.KEPT, *_NO_OPTICS),
        ),
        _path_protection("dpp", "Dedicated path protection without converters."),
        _path_protection("spp-jwa", "Shared path protection without converters, all paths coloured together."),
        _path_protection("spp-swa", "Shared path protection without converters, working paths coloured first."),
        _sequential("lpf", "One lightpath at a time, the longest first."),
        _sequential("mipf", "One lightpath at a time, the one with the fewest usable wavelengths first."),
        _sequential("milpf", "As mipf, and the longest among equals."),
        _sequential("fpr", "Repeat lpf, moving the first converted lightpath to the front."),
        _sequential("lpr", "Repeat lpf, moving the last converted lightpath to the front."),
        _sequential("apr", "Repeat lpf, moving all converted lightpaths to the front."),
        _sequential("aprr", "As apr, and reversing their order."),
    )
}


def algorithm_named(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"--algorithm cannot be {name!r}", f"Give one of {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def algorithms_help() -> str:
    """One paragraph for each algorithm: what it does, and what it does not support."""
    return "\n\n".join(
        f"{algorithm.name}: {algorithm.summary}" + (f" Not for: {algorithm.limits}." if algorithm.lacks else "")
        for algorithm in ALGORITHMS.values()
    )


def _either(names: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(names[:-1]), names[-1])))
