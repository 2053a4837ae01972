"""The changes between two plans or their folders: as data, and as lines for a person."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from wdm_algos.model import Plan, Reason
from wdm_algos.model.bands import frequency_thz
from wdm_algos.model.services import Disjoint, Protection
from wdm_io.folder.client_changes import placed_clients
from wdm_io.folder.cost_facts import rounded
from wdm_io.folder.diff import mode_names, plan_changes
from wdm_io.folder.load import load_plan
from wdm_io.folder.tables import ROLES
from wdm_io.folder.work_order import by_hop, work_order
from wdm_io.network.grids import step_name
from wdm_io.raw.text import join_names, shortened

_FIGURES = {
    "cost": "Cost",
    "watts": "Watts",
    "transceivers": "Transceivers",
    "gbps_asked": "Gb/s asked",
    "gbps_carried": "Gb/s carried",
    "clients": "Clients",
    "legs": "Legs",
    "spare_gbps": "Gb/s left",
    "services": "Services",
    "blocked": "Blocked",
    "fibers": "Fiber pairs",
    "converters": "Converters",
    "regenerators": "Regenerators",
    "channels": "Channels",
    "wavelengths_used": "Wavelengths",
}
_WORK = ("added", "removed", "rerouted", "retuned")
_ROOM = {"spare_gbps_by_service": "Gb/s left by service", "spare_ports_by_service": "Ports left by service"}
_SIDES = ("old", "new")
_COUNTS = ("fibers_by_link", "converters_by_node", "transceivers_by_mode", "transceivers_by_node")


def diff_plans(old: Plan | Path, new: Plan | Path) -> dict[str, Any]:
    """The changes, with the `steps` of the work order."""
    plans = [each if isinstance(each, Plan) else load_plan(each) for each in (old, new)]
    return plan_changes(*plans) | {"steps": work_order(*plans).to_pylist()}


def change_lines(old: Plan, new: Plan, changes: dict[str, Any], most: int | None) -> Iterator[str]:
    """The counts, the figures, and then the first `most` entries of each list."""
    counts = ", ".join(f"{len(changes[key]):,} {key}" for key in _WORK)
    yield f"Services: {counts}, {changes['unchanged']:,} unchanged"
    if "clients" in changes:
        counts = ", ".join(f"{len(changes[f'clients_{key}']):,} {key}" for key in ("added", "removed", "moved"))
        yield f"Clients: {counts}, {changes['clients_unchanged']:,} unchanged"
    yield ""
    yield f"{'':<12}{'Old':>11}{'New':>11}{'Change':>11}"
    top = {"wavelengths_used": "Top slot"} if "flex" in (old.options.grid, new.options.grid) else {}
    for key, label in (_FIGURES | top).items():
        figure = changes.get(key)
        if not figure or (key in ("regenerators", "watts") and not (figure["old"] or figure["new"])):
            continue
        if key == "wavelengths_used" and (old.network.offers_l_band or new.network.offers_l_band):
            continue  # the C band fills first, and has the higher slots
        change = f"{figure['change']:+,.12g}" if figure["change"] else ""
        yield f"{label:<12} {figure['old']:>10,.12g} {figure['new']:>10,.12g} {change:>10}".rstrip()
    was, now = _Services(old), _Services(new)

    def both(describe: Callable[[_Services, str, int], str]) -> Callable[[str], list[str]]:
        def lines(name: str) -> list[str]:
            pairs = ((role, describe(was, name, at), describe(now, name, at)) for at, role in enumerate(ROLES))
            return [f"{role}: {before}  ->  {after}" for role, before, after in pairs if before != after]

        return lines

    def other_route(name: str) -> list[str]:
        return both(_Services.route)(name) if both(_Services.nodes)(name) else both(_Services.links)(name)

    def other_channels(name: str) -> list[str]:
        moved = both(_Services.regenerators)(name) if old.regenerates.any() or new.regenerates.any() else []
        return both(_Services.channels)(name) + moved or ["the same centre frequencies with another width"]

    def count_in(key: str) -> Callable[[str], list[str]]:
        return lambda name: ["{old:,.12g} -> {new:,.12g}".format(**changes[key][name])]

    sections: dict[str, Callable[[str], list[str]]] = {
        "newly_blocked": lambda name: [now.reason(name)],
        "added": lambda name: [now.nodes(name, 0) + now.in_mode(name) + now.at(name, 0)],
        "removed": lambda name: [was.nodes(name, 0) + was.in_mode(name) + was.at(name, 0)],
        "rerouted": other_route,
        "retuned": other_channels,
        "mode_changed": lambda name: [f"{was.mode[name] or 'none'}  ->  {now.mode[name] or 'none'}"],
        "no_longer_blocked": lambda name: [
            "carried" if name in now.number or name in now.clients else "no longer asked for"
        ],
        "protection_changed": lambda name: [f"{was.promise(name)}  ->  {now.promise(name)}"],
        "clients_added": lambda name: [f"{now.signal(name)} on {now.legs(name)}"],
        "clients_removed": lambda name: [f"{was.signal(name)} on {was.legs(name)}"],
        "clients_moved": lambda name: [f"{was.legs(name)}  ->  {now.legs(name)}"],
        "clients_protection_changed": lambda name: [f"{was.client_promise(name)}  ->  {now.client_promise(name)}"],
        **{key: count_in(key) for key in _ROOM},
        **dict.fromkeys(("nodes_added", "nodes_removed", "links_added", "links_removed"), lambda _: [""]),
        "cost_by_item": lambda name: [" -> ".join(rounded(changes["cost_by_item"][name][key]) for key in _SIDES)],
        "systems_by_link": lambda name: [
            " -> ".join(changes["systems_by_link"][name][key] or "none" for key in _SIDES)
        ],
        **{key: count_in(key) for key in _COUNTS},
    }
    for key, describe in sections.items():
        yield from _section(
            _ROOM.get(key, key.replace("_", " ").capitalize()), list(changes.get(key, ())), describe, most
        )


def _section(title: str, names: Sequence[str], describe: Callable[[str], list[str]], most: int | None) -> Iterator[str]:
    if not names:
        return
    yield from ("", f"{title} ({len(names):,})")
    shown = names[:most]
    width = min(max(map(len, shown)), 40)
    for name in shown:
        for number, line in enumerate(describe(name)):
            yield f"  {'' if number else shortened(name):<{width}}  {line}".rstrip()
    if len(shown) < len(names):
        yield f"  and {len(names) - len(shown):,} more, which --all lists"


class _Services:
    """The services and clients of a plan in words, by their ids."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.number = plan, {name: number for number, name in enumerate(plan.services.ids)}
        self.mode = dict(zip(plan.services.ids, (name and shortened(name) for name in mode_names(plan)), strict=True))
        self.clients = {each.name: each for each in placed_clients(plan).values()}

    def signal(self, name: str) -> str:
        return str(self.clients[name].signal)

    def legs(self, name: str) -> str:
        return join_names(map(shortened, self.clients[name].services), " > ")

    def client_promise(self, name: str) -> str:
        protection, disjoint = self.clients[name].promise
        return f"{Protection(protection).text}, {Disjoint(disjoint).text}-disjoint"

    def in_mode(self, name: str) -> str:
        return f" in {self.mode[name]}" if self.mode[name] else ""

    def _hops(self, name: str, role: int) -> slice:
        path = 2 * self.number[name] + role
        return slice(*self.plan.paths.start[path : path + 2])

    def nodes(self, name: str, role: int) -> str:
        network, arcs = self.plan.network, self.plan.paths.items[self._hops(name, role)]
        nodes = [*network.arc_tail[arcs[:1]], *network.arc_head[arcs]]
        return join_names((shortened(network.nodes[node].id) for node in nodes), ">") or "none"

    def route(self, name: str, role: int) -> str:
        return self.nodes(name, role) + self.at(name, role)

    def links(self, name: str, role: int) -> str:
        ids = (shortened(self.plan.network.links[arc >> 1].id) for arc in self.plan.paths.items[self._hops(name, role)])
        return f"links {join_names(ids, '>')}{self.at(name, role)}"

    def at(self, name: str, role: int) -> str:
        hops = self._hops(name, role)
        thz = frequency_thz(self.plan.options, self.plan.wavelength[hops], self.plan.hop_slots[hops])
        return f" at {by_hop(thz.tolist(), ',')} THz" if len(thz) else ""

    def channels(self, name: str, role: int) -> str:
        hops = self._hops(name, role)
        further = self.plan.services.widths[self.number[name]] - 1
        blocks = [f"{low}-{low + further}" if further else low for low in self.plan.wavelength[hops].tolist()]
        numbers = f"{step_name(self.plan.options)}{'s' if further else ''} {by_hop(blocks, ',')}"
        return f"{numbers}{self.at(name, role)} on fiber {by_hop(self.plan.fiber[hops].tolist(), ',')}"

    def regenerators(self, name: str, role: int) -> str:
        network, hops = self.plan.network, self._hops(name, role)
        nodes = network.arc_tail[self.plan.paths.items[hops][self.plan.starts_segment[hops]][1:]]
        names = join_names(sorted(shortened(network.nodes[node].id) for node in nodes))
        return f"regenerated at {names}" if names else "not regenerated"

    def reason(self, name: str) -> str:
        return Reason(self.plan.reason[self.number[name]]).text

    def promise(self, name: str) -> str:
        services, number = self.plan.services, self.number[name]
        words = Protection(services.protection[number]).text, f"{Disjoint(services.disjoint[number]).text}-disjoint"
        return ", ".join((*words, "tunable" if services.tunable[number] else "not tunable"))
