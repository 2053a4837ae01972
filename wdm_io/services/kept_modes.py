"""`--keep` with equipment: the lit services of each demand, in the modes of the new catalogue.

The input knows only demands, so their lit services are added to it here. `Earlier.hold` then matches them by id.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model import NO_MODE, Array, Demands, Plan, Services, Status
from wdm_algos.model.bill import GBPS_TOLERANCE, service_cost
from wdm_io.raw.text import counted, quoted, some
from wdm_io.services.single_services import free_ids, with_copies

KEPT_RESULT = "the kept result"  # stands for the folder of a plan that has none


class LitServices(NamedTuple):
    plan: Plan
    folder: str
    drop_missing: bool

    @property
    def _catalogue(self) -> str:
        return 'tables["modes"]' if self.folder == KEPT_RESULT else f"{self.folder}/modes.parquet"

    def among(self, services: Services, notes: list[str]) -> Services:
        """The new services, with one for each lit service of a demand that is still asked for."""
        old, lit = self.plan.services, np.flatnonzero(self.plan.status != Status.BLOCKED).tolist()
        if old.modes and not services.modes:
            cure = f"Give --equipment, such as its own {self._catalogue}."
            raise InputError("that plan was made with --equipment", cure, self.folder)
        if not services.modes:
            return services
        if not old.modes:
            self._check_stated(services, lit)
            return services
        rows = _rows_of_demands(services)
        ids, mode, copies, spare = list(services.ids), np.asarray(services.mode), list[tuple[int, int]](), list[int]()
        new_mode, cost = self.modes_in(services), service_cost(self.plan)
        for demand, members in self._by_new_demand(services, rows, lit).items():
            further = self._match_stated(services, rows[demand], members, ids)
            surplus = self._surplus(services, rows[demand], further, cost)
            spare += sorted(surplus)
            copies += [(rows[demand][0], each) for each in further if not (self.drop_missing and each in surplus)]
        for _, service in copies:
            self.check_mode(services, service, new_mode[service])
        # What is still to be added must not be taken for a lit service.
        taken = {old.ids[service] for service in lit}
        clashing = [row for row, name in enumerate(ids) if not name or (name in taken and mode[row] == NO_MODE)]
        for row, name in zip(
            clashing, free_ids([services.demand_ids[row] for row in clashing], [*ids, *taken]), strict=True
        ):
            ids[row] = name
        if spare and not self.drop_missing:
            what = f"Their demands no longer need {counted(len(spare), 'lit service')}"
            notes.append(f"{what}, which stay unless you give --drop-missing: {some([old.ids[at] for at in spare])}.")
        notes += self._price_notes(services, new_mode[lit])
        originals, kept = np.array(copies, np.int64).reshape(-1, 2).T
        return with_copies(replace(services, ids=ids), originals, [old.ids[at] for at in kept], new_mode[kept])

    def modes_in(self, services: Services) -> Array:
        """For each old service, the new mode that has the name of its own."""
        index = {mode.name: number for number, mode in enumerate(services.modes)}
        numbers = [*(index.get(mode.name, NO_MODE) for mode in self.plan.services.modes), NO_MODE]
        return np.array(numbers, np.int32)[self.plan.services.mode]

    def check_mode(self, services: Services, service: int, new_mode: int) -> None:
        old = self.plan.services
        was = old.modes[np.asarray(old.mode)[service]]
        cause = f"service {quoted(old.ids[service])} cannot be kept: it is lit in the mode {quoted(was.name)}"
        if new_mode == NO_MODE:
            cure = f"Add that mode to the catalogue: {self._catalogue} has its figures."
            raise InputError(f"{cause}, which the catalogue lacks", cure, self.folder)
        if (now := services.modes[new_mode].gbps) != was.gbps:
            cure = "Restore that mode, and give the new one another name."
            raise InputError(f"{cause}, which had {was.gbps:g} Gb/s and now has {now:g}", cure, self.folder)

    def with_vanished(self, services: Services, missing: Array) -> Services:
        """Fill in the last services, whose demands the input lacks. Such a demand now asks for what it has."""
        if not services.modes or not len(missing):
            return services
        old, mode = self.plan.services, self.modes_in(services)[missing]
        for service, new_mode in zip(missing.tolist(), mode.tolist(), strict=True):
            self.check_mode(services, service, new_mode)
        has = np.bincount(old.demand[missing], old.by_mode("gbps")[missing])[old.demand[missing]]
        sizes = np.minimum(has, np.asarray(old.demand_gbps)[missing])
        return replace(
            services,
            mode=np.append(np.asarray(services.mode), mode),
            demands=Demands.named(
                services.demand_ids, np.append(np.asarray(services.demand_gbps)[: -len(missing)], sizes)
            ),
        )

    def _by_new_demand(self, services: Services, rows: dict[str, list[int]], lit: list[int]) -> dict[str, list[int]]:
        """The lit services of each new demand. A count that grows from 1, or shrinks to it, renames its first unit."""
        old, found = self.plan.services, defaultdict(list)
        in_modes = np.flatnonzero(services.mode != NO_MODE).tolist()
        stated = {services.ids[row]: services.demand_ids[row] for row in in_modes}
        known = set(old.demand_ids)
        for service in lit:
            name = old.demand_ids[service]
            others = (each for each in (f"{name}#1", name.removesuffix("#1"), old.ids[service]) if each not in known)
            wishes = (stated.get(old.ids[service]), name, *others)
            if (demand := next((each for each in wishes if each in rows), None)) is not None:
                found[demand].append(service)
        return found

    def _match_stated(self, services: Services, rows: list[int], lit: list[int], ids: list[str]) -> list[int]:
        """A row in a stated mode is a lit service of its id, or else takes the id of one. Returns those left over.

        A row that needs another id is left with an empty one.
        """
        old, mode = self.plan.services, np.asarray(services.mode)
        names = {service: old.modes[np.asarray(old.mode)[service]].name for service in lit}
        stated = {ids[row]: row for row in rows if mode[row] != NO_MODE}
        places = {row: row if services.rows is None else services.rows[row] for row in stated.values()}
        unmatched, sizes = [], Counter(places.values())
        for service in lit:
            row = stated.get(old.ids[service])
            # The ids within a row of several services are ours, and say nothing.
            if row is None or (sizes[places[row]] > 1 and services.modes[mode[row]].name != names[service]):
                unmatched.append(service)
            elif (now := services.modes[mode[stated.pop(ids[row])]].name) != names[service]:
                cause = f"service {quoted(ids[row])} cannot be kept from {self.folder}: its mode was"
                cure = "Undo that change, or give it another service_id and --drop-missing."
                raise services.error(row, f"{cause} {quoted(names[service])} and is now {quoted(now)}", cure)
            else:
                self.check_mode(services, service, mode[row])
        waiting, left, lit_ids = defaultdict(list), [], {old.ids[service] for service in lit}
        for row in reversed(stated.values()):
            waiting[services.modes[mode[row]].name].append(row)
        for row in stated.values():
            ids[row] = "" if ids[row] in lit_ids else ids[row]
        for service in unmatched:
            if waiting[names[service]]:
                row = waiting[names[service]].pop()
                self.check_mode(services, service, mode[row])
                ids[row] = old.ids[service]
            else:
                left.append(service)
        return left

    def _surplus(self, services: Services, rows: list[int], lit: list[int], cost: Array) -> set[int]:
        """Those of these lit services without which the demand is still covered, the dearest first."""
        old, mode = self.plan.services, np.asarray(services.mode)
        gbps = {service: old.modes[np.asarray(old.mode)[service]].gbps for service in lit}
        stated = sum(services.modes[mode[row]].gbps for row in rows if mode[row] != NO_MODE)
        spare, found = stated + sum(gbps.values()) - np.asarray(services.demand_gbps)[rows[0]], set()
        for service in sorted(lit, key=lambda each: (cost[each] / gbps[each], each), reverse=True):
            if gbps[service] <= spare + GBPS_TOLERANCE:
                found.add(service)
                spare -= gbps[service]
        return found

    def _check_stated(self, services: Services, lit: list[int]) -> None:
        """A plan without equipment does not say what its lightpaths carry, but their rows may."""
        modes = dict(zip(services.ids, np.asarray(services.mode).tolist(), strict=True))
        for name in (self.plan.services.ids[service] for service in lit):
            if modes.get(name, None if self.drop_missing else NO_MODE) == NO_MODE:
                cause = f"that plan was made without --equipment, so its service {quoted(name)} has no mode"
                cure = (
                    "Give each of its services a row with its service_id and a mode of its width, or leave out --keep."
                )
                raise InputError(cause, cure, self.folder)

    def _price_notes(self, services: Services, used: Array) -> list[str]:
        was = {mode.name: mode.cost for mode in self.plan.services.modes}
        modes = (services.modes[number] for number in np.unique(used[used != NO_MODE]).tolist())
        changed = [mode.name for mode in modes if mode.cost != was[mode.name]]
        return [f"Kept services count at the new cost of their modes: {some(changed)}."] * bool(changed)


def _rows_of_demands(services: Services) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, name in enumerate(services.demand_ids):
        rows[name].append(row)
    return dict(rows)
