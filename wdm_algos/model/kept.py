"""What the services of an earlier plan hold at the nodes."""

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model.fibers import equip
from wdm_algos.model.network import Network
from wdm_algos.model.options import Options
from wdm_algos.model.plan import Plan
from wdm_algos.model.ragged import Array
from wdm_algos.model.services import Services


def kept_part(network: Network, services: Services) -> Plan:
    """The kept services alone, as a plan."""
    held = services.kept_wavelength > 0
    return Plan(
        network=network,
        services=services,
        options=Options(),
        paths=services.given.only(np.repeat(services.kept, 2)),
        reason=np.zeros(len(services), np.int8),
        fiber=services.kept_fiber[held],
        wavelength=services.kept_wavelength[held],
        renewed=None if services.kept_renewed is None else services.kept_renewed[held],
    )


def kept_converter_nodes(network: Network, services: Services) -> Array:
    """The node of each of their converters."""
    return kept_part(network, services).converters.node


def check_kept_converters(network: Network, services: Services, options: Options) -> None:
    if not services.kept_wavelength.any():
        return
    held = np.bincount(kept_converter_nodes(network, services), minlength=len(network.nodes))
    most = equip(network, options).converter_limits
    for node in np.flatnonzero(held > most)[:1]:
        raise InputError(
            f'the kept services have {held[node]:,} of their converters at node "{network.nodes[node].id}",'
            f" where {most[node]:,} are allowed",
            "Raise its max_converters or --max-converters, or plan without --keep.",
        )
