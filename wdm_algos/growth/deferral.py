"""Light each fiber and band as late as the plan allows. The routes, the modes and the last year's cost stay."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.cost.rates import rates_of
from wdm_algos.growth.schedule import Schedule
from wdm_algos.growth.spectrum import NEVER, Spectrum
from wdm_algos.model import Array, Ragged, Status
from wdm_algos.model.bands import BANDS, C_BAND, L_BAND
from wdm_algos.stop import Stop

# The budget of `Spectrum.work`, which is some ten seconds. Each year gets an equal share of what is left.
MOST_WORK = 200_000_000
PASSES = 4  # over the upgrades of a year. A try that fails has still moved some channels out of the way
WHOLE = len(BANDS)
_TRY_WORK = 5000  # of looking at one upgrade
MOST_STAND_INS = 2  # so many later services are tried in the place of one


class Upgrade(NamedTuple):
    """What may be put off. The one that is tried first sorts last."""

    cost: float
    band: int  # or `WHOLE` for the fiber with all its bands
    has_one_band: bool
    fiber: int  # from 0
    link: int


def deferred(schedule: Schedule, years: range, stop: Stop, progress: Progress) -> Schedule:
    """In each of these years, the dearest first, an upgrade is put off if all that needs it finds another place."""
    if not years or not len(schedule.plan.fiber):
        return schedule
    search = _Deferral(schedule)
    spectrum = search.spectrum
    schedule = schedule._replace(plan=spectrum.as_plan())
    with stop.catching():
        if stop.seconds and not stop.is_due:  # compiling does not count against a limit
            spectrum.warm_up()
            stop = stop.restarted()
        for year in years:
            share = 1 / (years.stop - year)
            most, own_stop = spectrum.work + share * (MOST_WORK - spectrum.work), stop.time_share(share)
            for upgrade in (each for _ in range(PASSES) for each in sorted(search.upgrades(year), reverse=True)):
                if own_stop.is_due or spectrum.work > most:
                    break
                progress("Deferring upgrades", (year - years[0]) / len(years), f"year {year}")
                search.put_off(upgrade, year)
            # Ctrl-C may come in the middle of a chain, so only whole years count.
            schedule = schedule._replace(plan=spectrum.as_plan(), year=spectrum.year.copy())
    return schedule


class _Deferral:
    def __init__(self, schedule: Schedule) -> None:
        plan, self.cost = schedule.plan, schedule.cost
        self.plan, self.spectrum = plan, Spectrum(plan, schedule.year.copy())
        self.rates = rates_of(plan.network, plan.options)
        keys = (schedule.kind, np.nan_to_num(plan.services.by_mode("gbps")), plan.status == Status.BLOCKED)
        self.group = np.unique(np.stack(keys), axis=1, return_inverse=True)[1].reshape(-1)
        self.members = Ragged.from_pairs(self.group, np.arange(len(self.group)), self.group.max() + 1)
        link = self.spectrum.lane // self.spectrum.ways
        self.on_link = Ragged.from_pairs(link, np.arange(len(link)), len(plan.network.links))

    def upgrades(self, year: int) -> Iterator[Upgrade]:
        """Those of this year. Without prices, fibers come before bands."""
        spectrum, rates = self.spectrum, self.rates
        for at, link in enumerate(self.plan.network.links):
            for fiber, opens in enumerate(spectrum.opens[spectrum.link_rows(at)[0]]):
                in_c, in_l = (opens[spectrum.band == band].min(initial=NEVER) for band in (C_BAND, L_BAND))
                if min(in_c, in_l) == year:
                    system = link.fiber_systems[fiber] if link.fiber_systems and fiber >= link.owned_fibers else None
                    cost = rates.fiber[at] + rates.band[C_BAND, at] + (system.cost if system else 0)
                    yield Upgrade(cost, WHOLE, max(in_c, in_l) == NEVER, fiber, at)
                if in_c <= in_l == year:
                    yield Upgrade(rates.band[L_BAND, at], L_BAND, False, fiber, at)
                if in_l <= in_c == year:  # only where the L band cannot wait
                    yield Upgrade(-1, C_BAND, False, fiber, at)

    def put_off(self, upgrade: Upgrade, year: int) -> None:
        spectrum = self.spectrum
        rows = spectrum.link_rows(upgrade.link)[:, upgrade.fiber]
        before = spectrum.opens[rows]
        closing = (before == year) & ((upgrade.band == WHOLE) | (spectrum.band == upgrade.band))
        if not closing.any() or (upgrade.band != WHOLE and not (before[~closing] <= year).any()):
            return
        spectrum.opens[rows] = before + closing
        spectrum.work += _TRY_WORK
        channels = self.on_link.row(upgrade.link)
        if not (self._make_room(upgrade.link, year) and all(map(self._clear, channels[spectrum.is_early(channels)]))):
            spectrum.opens[rows] = before

    def _make_room(self, link: int, year: int) -> bool:
        """Where the open slots are too few, like services on other routes come first. True if all may then fit."""
        spectrum, channels = self.spectrum, self.on_link.row(link)
        room = (spectrum.opens[spectrum.link_rows(link)] <= year).sum(axis=(1, 2))

        def excess() -> Array:
            needed = spectrum.width[channels] * (spectrum.needed[channels] <= year)
            return np.bincount(spectrum.lane[channels] % spectrum.ways, needed, spectrum.ways) - room

        if excess().max() <= 0:
            return True
        users = np.unique(spectrum.users.items[spectrum.users.positions(channels)])
        early, is_user = users[spectrum.year[users] == year], np.bincount(users, minlength=len(self.group)) > 0
        spectrum.work += len(self.group) // 4 + len(early) * len(channels) // 16
        offered = np.bincount(self.group[(spectrum.year > year) & ~is_user], minlength=len(self.members.sizes))
        early = early[offered[self.group[early]] > 0]
        if self.plan.services.widths[early].sum() < excess().max():
            return False
        return any(self._exchange(service, is_user) and excess().max() <= 0 for service in early.tolist())

    def _clear(self, channel: int) -> bool:
        """The channel moves to slots that are open, or its one service gives way to a later one."""
        spectrum, users = self.spectrum, self.spectrum.users.row(channel)
        return spectrum.settle(np.array([channel])) or (len(users) == 1 and self._exchange(users[0]))

    def _exchange(self, service: int, barred: Array | None = None) -> bool:
        """Exchange its year with that of a later service of its demand which has the same rate, and is no dearer."""
        spectrum, year, like = self.spectrum, self.spectrum.year, self.members.row(self.group[service])
        like = like[(year[like] > year[service]) & (self.cost[like] <= self.cost[service] * (1 + 1e-9))]
        for other in (like if barred is None else like[~barred[like]])[:MOST_STAND_INS].tolist():
            later, year[other] = year[other], year[service]
            spectrum.update(other)
            waits = service if spectrum.settle(spectrum.of_service.row(other)) else other
            year[waits] = later
            spectrum.update(waits)
            if waits == service:
                return True
        return False
