"""The services of an earlier plan, and what they hold at the nodes."""

from dataclasses import replace

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model.client_usage import stand_ins
from wdm_algos.model.installed import InstalledBase
from wdm_algos.model.network import Network
from wdm_algos.model.options import Options
from wdm_algos.model.plan import Plan, Status
from wdm_algos.model.ragged import Array
from wdm_algos.model.services import ROLES, Services, lightpaths_of


def kept_part(network: Network, services: Services, options: Options | None = None) -> Plan:
    """The kept services alone, as a plan."""
    lit = services.installed.lit
    return Plan(
        network=network,
        services=services,
        options=options or Options(),
        paths=services.given.only(np.repeat(services.kept, 2)),
        reason=np.zeros(len(services), np.int8),
        fiber=lit.fiber,
        wavelength=lit.wavelength,
        regenerated=lit.regenerated,
    )


def gaps_between_blocks(plan: Plan) -> tuple[Array, Array]:
    """For each two blocks that follow each other on a fiber: a hop of the lower one, and the slots between them."""
    blocks, lane = plan.channel_hops, plan.hop_lane
    blocks = blocks[np.lexsort((plan.wavelength[blocks], plan.fiber[blocks], lane[blocks]))]
    low, high = blocks[:-1], blocks[1:]
    gap = plan.wavelength[high] - plan.wavelength[low] - plan.hop_slots[low]
    is_gap = (lane[low] == lane[high]) & (plan.fiber[low] == plan.fiber[high]) & (gap > 0)
    return low[is_gap], gap[is_gap]


def kept_converter_nodes(network: Network, services: Services) -> Array:
    """The node of each of their converters."""
    return kept_part(network, services).converters.node


def moved_lightpaths(plan: Plan) -> Array:
    """Whether `--retire` moved each lightpath. The other one of its service may have stayed, which is then kept."""
    moved = np.zeros(2 * len(plan.services), bool)
    if entries := plan.figures.get("moved"):
        index = {name: at for at, name in enumerate(plan.services.ids)}
        try:
            moved[[2 * index[each["service_id"]] + ROLES.index(each["role"]) for each in entries]] = True
        except (KeyError, TypeError, ValueError):
            raise InputError("what moved is not of this plan", "Write the plan again.", "summary.json") from None
    return moved


def staying_lightpaths(plan: Plan) -> Array:
    """Whether each lightpath was lit before this plan, just where it is."""
    return np.repeat(plan.services.kept, 2) & ~moved_lightpaths(plan)


def held_as_kept(services: Services, plan: Plan, rows: Array | None = None) -> Services:
    """The services that the plan carries are these `rows`, by default the first ones. They are kept as it has them."""
    carried = np.flatnonzero(plan.status != Status.BLOCKED)
    paths = lightpaths_of(np.arange(len(carried)) if rows is None else rows)
    source = np.arange(2 * len(services))
    source[paths] = len(source) + lightpaths_of(carried)
    given = services.given.plus(plan.paths).take(source)
    reasons = zip((paths[::2] >> 1).tolist(), plan.reason[carried].tolist(), strict=True)
    regenerated = plan.starts_segment & (plan.hop_segment > 1)
    lit = InstalledBase(plan.fiber, plan.wavelength, regenerated, {row: reason for row, reason in reasons if reason})
    return replace(
        services,
        given=given,
        given_by_nodes=services.given_by_nodes & (source < len(source)),
        installed=lit.spread(given.positions(paths), len(given.items)),
    )


def held_input(plan: Plan) -> Services:
    """For planning on from here: all that it carries is kept, and what is blocked is asked for again."""
    services = held_as_kept(plan.services, plan, np.flatnonzero(plan.status != Status.BLOCKED))
    if (clients := plan.clients) is None:
        return services
    records = {row: client._replace(reason=0, kept=bool(client.legs)) for row, client in clients.clients.items()}
    return services.take(np.flatnonzero(~stand_ins(plan))).plus(replace(clients, clients=records))


def part_of(plan: Plan, chosen: Array) -> Plan:
    paths = lightpaths_of(chosen)
    hops = plan.paths.positions(paths)
    return replace(
        plan,
        services=plan.services.take(chosen),
        paths=plan.paths.take(paths),
        reason=plan.reason[chosen],
        fiber=plan.fiber[hops],
        wavelength=plan.wavelength[hops],
        regenerated=None if plan.regenerated is None else plan.regenerated[hops],
    )
