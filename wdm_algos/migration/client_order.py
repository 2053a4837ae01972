"""When clients change services, among the steps that change the lightpaths. No service is ever overfilled.

A client *moves* as late as it can, so that its new services are complete. If its old one must go before the new ones
are lit or have room, it is disconnected meanwhile.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from wdm_algos.migration.step_order import Migration, Step, Traffic
from wdm_algos.model import WORKING
from wdm_algos.model.bill import GBPS_TOLERANCE


class Rider(NamedTuple):
    gbps: float
    old: tuple[int, ...]  # its services, numbered as in the `Migration`
    new: tuple[int, ...]
    is_asked: bool  # by the new plan, which may block it


class Room(NamedTuple):
    gbps: float
    ports: float


class ClientStep(NamedTuple):
    action: str  # "connect", "reconnect" or "disconnect"
    client: int
    traffic: Traffic


def successors_of(riders: Iterable[Rider], old_rooms: Mapping[int, Room], migration: Migration) -> dict[int, list[int]]:
    """For each service for clients that goes: those that must be lit before its clients can leave it."""
    found: dict[int, set[int]] = {service: set() for service in old_rooms if not migration.new[2 * service]}
    for rider in riders:
        for service in found.keys() & rider.old if rider.old != rider.new else ():
            found[service].update(other for other in rider.new if 2 * other in migration.changed)
    return {service: sorted(others) for service, others in found.items()}


def with_client_steps(
    steps: Sequence[Step], migration: Migration, riders: Sequence[Rider], rooms: Sequence[Mapping[int, Room]]
) -> list[Step | ClientStep]:
    """`rooms` has what each service for clients holds when it is empty, in the old plan and in the new."""
    run = _Run(migration, riders, *rooms)
    for client, rider in enumerate(riders):
        if rider.old and not rider.is_asked:
            run.put(client, ())
    for step in steps:
        run.carry_out(step)
    run.finish()
    return run.done


class _Run:
    def __init__(
        self, migration: Migration, riders: Sequence[Rider], old: Mapping[int, Room], new: Mapping[int, Room]
    ) -> None:
        self.migration, self.riders, self.old_rooms, self.new_rooms = migration, riders, old, new
        self.done, self.rooms, self.legs = list[Step | ClientStep](), dict(old), [rider.old for rider in riders]
        self.lit = {path for path, lightpath in enumerate(migration.old) if lightpath}
        self.load, self.ports = defaultdict[int, float](float), Counter[int]()
        self.leaving = defaultdict[int, dict[int, None]](dict)
        for client, rider in enumerate(riders):
            for service in rider.old:
                self.load[service] += rider.gbps
                self.ports[service] += 1
                if service not in rider.new:
                    self.leaving[service][client] = None
        # Each client that is yet to move is to be tried, or waits until something happens to one service.
        self.untried = [at for at, each in enumerate(riders) if each.old and each.new and {*each.old} != {*each.new}]
        self.out = set[int]()
        self.movers, self.waiting = list(self.untried), defaultdict[int, list[int]](list)

    def carry_out(self, step: Step) -> None:
        service, is_working = step.path >> 1, step.path & 1 == WORKING
        if not self.migration.new[2 * service]:
            goes_dark = step.traffic is Traffic.INTERRUPTED or step.path ^ 1 not in self.lit
            self.clear(service, Room(0, 0), must=goes_dark)
        elif is_working and step.action != "remove":
            self.clear(service, self.new_rooms.get(service, Room(0, 0)), must=True)
            self.rooms[service] = self.new_rooms.get(service, Room(0, 0))
        (self.lit.discard if step.action == "remove" else self.lit.add)(step.path)
        is_idle = service in self.old_rooms and service in self.rooms and not self.ports[service]
        self.done.append(step._replace(traffic=Traffic.UNTOUCHED) if is_idle else step)
        self.untried += self.waiting.pop(service, ())
        # A client that is disconnected waits no longer than it must.
        if self.out:
            self.move_all()

    def clear(self, service: int, room: Room, must: bool) -> None:
        """Take off the clients that leave it anyway, until the rest fit the room."""
        if self.fits(service, room):
            return
        for client in list(self.leaving[service]):
            if self.riders[client].new:
                self.try_move(client)
        if must and not self.fits(service, room):
            self.move_all()
            for client in sorted(self.leaving[service], key=lambda client: bool(self.riders[client].new)):
                if not self.fits(service, room):
                    self.put(client, ())

    def finish(self) -> None:
        """Clients may wait for each other's room in a cycle. One of them then makes way."""
        for client, rider in enumerate(self.riders):
            if self.legs[client] and not rider.new:
                self.put(client, ())
        self.move_all()
        for client in self.movers:
            while (obstacle := self.obstacle(client)) is not None and (other := self.in_cycle(obstacle)) is not None:
                self.put(other, ())
                self.move_all()
        for client, rider in enumerate(self.riders):
            if {*self.legs[client]} != {*rider.new}:
                self.put(client, rider.new)

    def in_cycle(self, service: int | None) -> int | None:
        """None only where the new plan overfills a service."""
        seen: set[int] = set()
        while service is not None and (client := next(iter(self.leaving[service]), None)) is not None:
            if client in seen:
                return client
            seen.add(client)
            service = self.obstacle(client)
        return None

    def move_all(self) -> None:
        while self.untried:
            batch, self.untried = self.untried, []
            for client in batch:
                if (service := self.try_move(client)) is not None:
                    self.waiting[service].append(client)

    def try_move(self, client: int) -> int | None:
        """Or else the service that is in the way."""
        if (service := self.obstacle(client)) is None and {*self.legs[client]} != {*self.riders[client].new}:
            self.put(client, self.riders[client].new)
        return service

    def obstacle(self, client: int) -> int | None:
        for service in self.riders[client].new:
            if service not in self.legs[client]:
                room = self.rooms.get(service) if 2 * service in self.lit else None
                if not room or not self.fits(service, Room(room.gbps - self.riders[client].gbps, room.ports - 1)):
                    return service
        return None

    def fits(self, service: int, room: Room) -> bool:
        return self.load[service] <= room.gbps + GBPS_TOLERANCE and self.ports[service] <= room.ports

    def put(self, client: int, legs: tuple[int, ...]) -> None:
        rider, before, self.legs[client] = self.riders[client], self.legs[client], legs
        for services, sign in ((before, -1), (legs, 1)):
            for service in services:
                self.load[service] += sign * rider.gbps
                self.ports[service] += sign
        for service in (each for each in before if each not in legs):
            self.leaving[service].pop(client, None)
            self.untried += self.waiting.pop(service, ())
        (self.out.add if rider.new and not legs else self.out.discard)(client)
        traffic = Traffic.INTERRUPTED if rider.is_asked and not legs else Traffic.UNTOUCHED
        self.done.append(
            ClientStep("reconnect" if before and legs else "connect" if legs else "disconnect", client, traffic)
        )
