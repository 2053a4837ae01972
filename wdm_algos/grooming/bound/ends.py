"""Where each client has one leg, the pairs of nodes are independent. Each is packed at the least quotes."""

from collections import defaultdict

from wdm_algos.grooming.circuits import Circuits, Ride
from wdm_algos.grooming.pairs import Market, pairs_of
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.grooming.wishes import ANY


def ends_bound(market: Market, spare: SpareRoom) -> float:
    """On the transceivers of the new carriers."""
    circuits = market.circuits
    rides = _relaxed(circuits.direct_rides(circuits.waiting), circuits)
    pairs = pairs_of(rides, circuits)
    # Where wishes are too many to be combined in every way, only their protection counts.
    if crowded := {pair[:2] for pair in pairs if not (pair.is_all and pair.classes.is_complete)}:
        rides = [ride._replace(wish=ride.wish.plain()) if ride[2:4] in crowded else ride for ride in rides]
        pairs = pairs_of(rides, circuits)
    market.quote(pairs)
    least = market.quotes.table.least
    return sum(
        market.packer.pack(pair.items, market.offers(pair, least, spare, any_side=True)[0]).bound for pair in pairs
    )


def _relaxed(rides: list[Ride], circuits: Circuits) -> list[Ride]:
    """Of the diversity groups, only the largest between two nodes keeps its clients apart."""
    members: dict[tuple[int, int], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for ride in rides:
        for name in circuits.groups(ride.client):
            members[ride.source, ride.target][name].append(ride.client)
    largest = [max(own.values(), key=list.__len__) for own in members.values()]
    sides = {client: side for group in largest for side, client in enumerate(group)}
    return [
        ride._replace(wish=ride.wish.alone()._replace(side=sides.get(ride.client, ANY.side)))
        if circuits.groups(ride.client)
        else ride
        for ride in rides
    ]
