"""What is still to be lit, the services chosen for it, and the plan in which those stand in for the demands."""

from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from wdm_algos.errors import UnsupportedError
from wdm_algos.kernels.roles import BY_HOP
from wdm_algos.model import NO_MODE, Array, Network, Options, Plan, Protection, Ragged, Services, Status
from wdm_algos.model.bill import GBPS_TOLERANCE, service_gbps, tidy_costs
from wdm_algos.model.services import lightpaths_of
from wdm_algos.modes.band_variants import band_variants
from wdm_algos.modes.room import windows_of
from wdm_algos.optics.line import at_their_best
from wdm_algos.routing.route_limits import require_lengths


class Selection(NamedTuple):
    """One entry for each service that is to be lit."""

    need: Array
    mode: Array
    paths: Ragged

    def take(self, chosen: Array) -> "Selection":
        return Selection(self.need[chosen], self.mode[chosen], self.paths.take(lightpaths_of(chosen)))

    def key(self, *further: Array) -> tuple[bytes, ...]:
        """Equal for equal selections."""
        return tuple(each.tobytes() for each in (self.need, self.mode, self.paths.start, self.paths.items, *further))

    def plus(self, other: "Selection") -> "Selection":
        return Selection(
            np.append(self.need, other.need), np.append(self.mode, other.mode), self.paths.plus(other.paths)
        )


class Needs:
    """A *need* is what a demand still lacks, or one service in a stated mode. Those of one *kind* route alike."""

    def __init__(self, network: Network, services: Services, options: Options) -> None:
        if any(mode.reach_km is not None or mode.osnr_db is not None for mode in services.modes):
            require_lengths(network, "--equipment", "plan without it")
        if options.routing == "dsp":
            raise UnsupportedError("--routing dsp does not support --equipment", "Give --protection instead.")
        assert services.mode is not None
        self.catalogue, gbps = services.modes, service_gbps(services)
        self.best_modes = at_their_best(network, services).modes
        variants = band_variants(network, services, options)
        self.modes, self.parent, self.needs_c_band, self.needs_l_band, may_share = variants
        self.windows = windows_of(network, self.modes, options)
        self.rates, costs = np.array([(mode.gbps, mode.cost) for mode in self.modes], float).T
        # The search counts in transceivers of the cheapest mode, so that it is the same in every currency.
        self.unit = float(costs[costs > 0].min(initial=costs.max()) or 1)
        self.prices = tidy_costs(costs / self.unit)
        self.widths = np.array([mode.slots(options.spacing_ghz) for mode in self.modes], np.int32)
        self.services = replace(services, modes=self.modes, tunable=np.ones(len(services), bool))
        self.kept_rows, self.rows = np.flatnonzero(services.kept), np.flatnonzero(~services.kept & (gbps > 0))
        self.row_mode, self.gbps = services.mode, gbps[self.rows]
        stated = services.mode[self.rows, None]
        self.allowed = (stated == NO_MODE) | (stated == self.parent)  # [need, mode]
        self.allowed &= may_share | (services.protection[self.rows, None] != Protection.SHARED)
        # Clients are never split, so one service must hold them all.
        riders, ports = services.client_counts[self.rows, None], [mode.max_clients or np.inf for mode in self.modes]
        self.allowed &= (riders < 0) | ((self.rates >= self.gbps[:, None] - GBPS_TOLERANCE) & (riders <= ports))
        self.kind_rows, self.kind = kinds_of(services, self.rows)

    def in_modes(self, rows: Array, mode: Array) -> Services:
        """They have all the demands, so that a plan of them knows what is missing."""
        # A lit service has a width of its own: it may have no mode, or be wider than its mode.
        slots = np.where(mode == NO_MODE, 1, self.widths[mode])
        has_own = self.services.kept[rows] | (np.asarray(self.services.demand_gbps)[rows] == 0)
        slots = np.maximum(has_own * self.services.widths[rows], slots).astype(np.int32)
        return replace(self.services.take(rows, all_demands=True), mode=mode.astype(np.int32), slots=slots)

    def lit(self, choice: Selection) -> Services:
        """The kept services, and after them the chosen ones."""
        rows = np.append(self.kept_rows, self.rows[choice.need])
        return self.in_modes(rows, np.append(self.row_mode[self.kept_rows], choice.mode))

    def carried(self, choice: Selection, plan: Plan) -> Array:
        """The entries of the choice that the plan of `lit(choice)` carries."""
        return np.flatnonzero(plan.status[len(self.kept_rows) :] != Status.BLOCKED)

    def missing(self, choice: Selection) -> Array:
        left = self.gbps - np.bincount(choice.need, self.rates[choice.mode], len(self.rows))
        return np.where(left > GBPS_TOLERANCE, left, 0.0)

    def finished(self, choice: Selection, plan: Plan, reason: Array) -> Plan:
        """In the input's order, with one blocked service for each need that is not met. `reason` is by need."""
        carried, kept = self.carried(choice, plan), len(self.kept_rows)
        choice, old = choice.take(carried), np.append(np.arange(kept), kept + carried)
        short = np.flatnonzero(self.missing(choice))
        # A service that was lit without a mode is no need. If it has lost its channels, it is blocked all the same.
        lost = np.setdiff1d(list(self.services.installed.reasons), np.append(self.kept_rows, self.rows)).tolist()
        blocked = np.append(self.rows[short], lost).astype(np.int64)
        reason = np.append(reason[short], [self.services.installed.reasons[row] for row in lost])
        rows = np.concatenate([self.kept_rows, self.rows[choice.need], blocked])
        mode = np.concatenate([self.row_mode[self.kept_rows], choice.mode, self.row_mode[blocked]])
        order = np.lexsort((-np.append(self.rates, 0)[mode], rows))
        hops = plan.paths.positions(lightpaths_of(old[order[order < len(old)]]))
        paths = plan.paths.take(lightpaths_of(old)).plus(Ragged.empty(2 * len(blocked))).take(lightpaths_of(order))
        services = self.in_modes(rows[order], np.append(self.parent, NO_MODE)[mode[order]])
        services = replace(services, modes=self.catalogue)
        return replace(
            plan,
            services=replace(services, ids=self._names(rows[order]), demands=services.demands.served()),
            paths=paths,
            reason=np.append(plan.reason[old], reason).astype(np.int8)[order],
            sensible_km=None,
            waiting=None,
            unprotected_reason=None,
            **{name: values[hops] for name in BY_HOP if (values := getattr(plan, name)) is not None},
        )

    def _names(self, rows: Array) -> list[str]:
        """A row that gives one service keeps its id. Others are numbered, as is one that joins others of its demand."""
        services, demand = self.services, self.services.demand[rows]
        keeps = (services.has_mode | services.kept)[rows] | (np.bincount(demand)[demand] == 1)
        taken = {services.ids[row] for row in rows[keeps].tolist()}
        numbers: dict[str, count[int]] = {}

        def numbered(name: str) -> str:
            offered = (f"{name}#{number}" for number in numbers.setdefault(name, count(1)))
            return next(each for each in offered if each not in taken)

        pairs = zip(rows.tolist(), keeps.tolist(), strict=True)
        return [services.ids[row] if own else numbered(services.demand_ids[row]) for row, own in pairs]


def kinds_of(services: Services, rows: Array, *further: Array) -> tuple[Array, Array]:
    """One row for each kind, and the kind of each of these rows. A kind also agrees in the `further` values."""
    route_numbers: dict[tuple, int] = {(): 0}
    prescribed = np.zeros(len(services))
    for row in {*np.flatnonzero(services.given.sizes.reshape(-1, 2).any(axis=1)).tolist(), *services.admissible}:
        paths = (2 * row, 2 * row + 1)
        key = (
            *((services.given.row(p).tobytes(), services.given_by_nodes[p]) for p in paths),
            services.admissible.get(row),
        )
        prescribed[row] = route_numbers.setdefault(key, len(route_numbers))
    # The demands of a diversity group each have other rivals.
    rule_numbers: dict[tuple, int] = {(): 0}
    ruled = np.zeros(len(services))
    for row, rule in services.rules.items():
        ruled[row] = rule_numbers.setdefault((rule, rule.groups and services.demand[row]), len(rule_numbers))
    own_reach = np.zeros(len(services)) if services.reach_km is None else np.nan_to_num(services.reach_km)
    columns = (services.target, services.source, services.protection, services.disjoint, services.max_hops)
    keys = np.stack([*columns, own_reach, prescribed, ruled, *further])[:, rows]
    _, first, kind = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    return rows[first], kind.reshape(-1)
