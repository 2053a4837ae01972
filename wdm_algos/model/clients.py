"""Signals that are never split, such as 100GE, and the services that they ride."""

from typing import NamedTuple

from wdm_algos.model.ragged import Array

NOT_FOR_CLIENTS = -1  # see `Services.client_count`


def protects(protection: int, disjoint: int, asked: int, asked_disjoint: int) -> bool:
    """Whether a service is protected as well as a client asks, by their codes. Dedicated is better than shared."""
    return not asked or bool(0 < protection <= asked and not asked_disjoint & ~disjoint)


class Client(NamedTuple):
    """What a row of `Services` has besides, if it is a client. Its rate is the Gb/s of its demand, which is its own."""

    signal: str  # such as "100GE", or empty where only a rate was given
    demand_id: str  # of the row that asked for it, which may have asked for several
    legs: tuple[str, ...] = ()  # the ids of the services that it rides, from its source to its target
    reason: int = 0  # the `Reason` why it has no legs
    kept: bool = False  # whether it rode them before this plan


class Legs(NamedTuple):
    """One entry for each leg, ordered by client and then from its source to its target."""

    client: Array
    service: Array
    from_node: Array
    to_node: Array
