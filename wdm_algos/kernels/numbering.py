"""How arcs and lightpaths are numbered, as words for kernels. `wdm_algos.model` describes the numbers."""

from wdm_algos.jit.compiled import inline_step


@inline_step
def link_of(arc: int) -> int:
    return arc >> 1


@inline_step
def reverse(arc: int) -> int:
    return arc ^ 1


@inline_step
def working_of(service: int) -> int:
    return 2 * service


@inline_step
def backup_of(service: int) -> int:
    return 2 * service + 1


@inline_step
def paths_of(service: int) -> range:
    return range(2 * service, 2 * service + 2)


@inline_step
def service_of(path: int) -> int:
    return path >> 1


@inline_step
def is_backup(path: int) -> bool:
    return path & 1 == 1


@inline_step
def partner(path: int) -> int:
    """The other lightpath of the same service."""
    return path ^ 1
