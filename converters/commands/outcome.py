"""How a command that wrote a plan ends: the summary for a person or a script, and the exit status."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import typer

from converters import status
from converters.commands.terminal import say_json, say_rows, show_warnings, warn, warn_all
from converters.report import REPORT, facts
from converters.report.clients import client_shortfall_line, client_shortfalls
from converters.report.equipment import cost_rows, gbps
from converters.report.shortfall import Shortfall, advice_basis, advice_sentences, fiber_limit, shortfalls, unserved
from wdm_algos.cost.total import has_cost, lit_line
from wdm_algos.model import Plan, Reason, Status
from wdm_algos.notes import Caution, plain_notes, warnings_among
from wdm_algos.objective import what_is_proven
from wdm_algos.ring.adms import describe_adms
from wdm_algos.topology.check import design_rows
from wdm_io.folder.band_facts import band_sentences
from wdm_io.folder.live_facts import moved_text, rule_holders, rules_text
from wdm_io.raw.text import amount_text, counted, quoted, shortened, some

_MOST_NAMED = 3
_BY_RULES = (Reason.ROUTE_LIMIT, Reason.NO_DISJOINT_PATH, Reason.NO_ROUTE_FOUND)


def finish(
    plan: Plan,
    summary: dict[str, Any],
    folder: Path,
    as_json: bool,
    further: Iterable[tuple[str, str]] = (),
    epilogue: Callable[[], None] = lambda: None,
) -> None:
    """Print the summary, with any `further` labels and values, and leave with the status that the plan calls for.

    `epilogue` prints whatever is to stand between the summary and the warnings.
    """
    warn_all(summary["notes"][len(plain_notes(plan.notes)) :])
    if plan.interrupted:
        warn("The search was stopped early. The best valid plan until then was written.")
    if as_json:
        say_json(summary)
    else:
        written = ("Written to", f"{folder} in {sum(summary['seconds'].values()):.1f} s")
        say_rows([*summary_rows(plan), *further, written, *report_rows(folder, summary)])
    epilogue()
    show_plan_warnings(plan, summary["warnings"])
    if plan.interrupted:
        raise typer.Exit(status.INTERRUPTED)
    if plan.count(Status.BLOCKED):
        raise typer.Exit(status.INCOMPLETE)


def show_plan_warnings(plan: Plan, further: Iterable[str] = ()) -> None:
    """What falls short, and then what may not be as it was meant. Nothing is to be printed after this."""
    lines = [*shortfall_lines(plan), *warnings_among(plan.notes), *further]
    show_warnings(map(Caution, lines))


def shortfall_lines(plan: Plan) -> list[str]:
    of_clients = (client_shortfall_line(plan, each) + _rules_cure(plan, *each[:2]) for each in client_shortfalls(plan))
    return [*of_clients, *(_shortfall_line(plan, each) for each in shortfalls(plan))]


def report_rows(folder: Path, summary: dict[str, Any]) -> list[tuple[str, str]]:
    return [("Report", f"open {folder / REPORT} in a browser")] if REPORT in summary.get("files", ()) else []


def summary_rows(plan: Plan) -> list[tuple[str, str]]:
    """Labels and values. A row without a label goes on from the one above."""
    network, rate = plan.network, plan.options.channel_rate
    size = f"{counted(len(network.nodes), 'node')}, {counted(len(network.links), 'link')}"
    states = ", ".join(f"{plan.count(state):,} {state.text}" for state in Status if plan.count(state))
    sharing = f", sharing factor {plan.sharing_factor:.2f}" if plan.sharing_factor else ""
    pairs = counted(sum(len(link.wavelengths) for link in network.links), "fiber pair")
    pairs += f", {lit_line(plan).fibers.sum():,} of them lit" if network.prices else ""
    fewest, longest, stretch = plan.wavelengths_lower_bound, facts.longest_path(plan), facts.worst_stretch(plan)
    length = facts.fiber_km_text(plan)
    first = [("Network", f"{shortened(network.name)}: {size}" if network.name else size)]
    rows = {
        "Services": states + (f", at a channel rate of {rate:.12g}" if rate else ""),
        "Demands": unserved(plan),
        "Retired": some(plan.options.retire),
        "Moved": moved_text(plan),
        "Route rules": rules_text(plan),
        "Protection": facts.protection_planned(plan),
        "Converters": f"{plan.converter_count:,}",
        "Regenerators": f"{plan.regenerates.sum():,} of the converters" if plan.services.has_reach.any() else "",
        facts.sites_label(plan): "{} ({})".format(*sites) if (sites := facts.converter_sites(plan)) else "",
        "Blocks": facts.block_widths(plan),
        "Slots in use" if plan.options.grid == "flex" else "Channels": f"{plan.channel_count:,}{sharing}",
        facts.top_label(plan): f"{plan.wavelengths_used:,}" + (f" (lower bound {fewest:,})" if fewest else ""),
        **(band_sentences(plan) if network.offers_l_band else {}),
        "Fibers": ", ".join(filter(None, (pairs, facts.fibers_chosen(plan), length and f"{length} fiber-km"))),
        "Longest path": "{} ({})".format(*longest) if longest else "",
        "Longest segment": "{} ({})".format(*segment) if (segment := facts.longest_segment(plan)) else "",
        "Worst stretch": "{} ({})".format(*stretch) if stretch else "",
        "Lengths": facts.unknown_lengths(plan),
        "ADMs": describe_adms(plan) if "adms" in plan.tables else "",
    }
    if plan.converter_count and not (plan.optimal and plan.converters_lower_bound < plan.converter_count):
        bound = plan.converters_lower_bound
        rows["Converters"] += f" (lower bound {bound:,} on these routes, gap {plan.converter_count - bound:,})"
    if has_cost(plan):
        first += cost_rows(plan)
    if plan.services.modes:
        # Every converter is a regenerator, and counted among the transceivers. What is blocked is told in Gb/s.
        rows |= {"Services": facts.services_lit(plan), "Converters": "", "Regenerators": ""}
    if network.offers_l_band:
        rows[facts.top_label(plan)] = ""  # the C band fills first, and has the higher slots
    rows |= design_rows(plan) | {"Result": what_is_proven(plan)}
    lines = filter(None, [*advice_sentences(plan), advice_basis(plan), fiber_limit(plan)])
    advice = [("" if at else "Advice", line) for at, line in enumerate(lines)]
    return [(label, value) for label, value in (*first, *rows.items(), *advice) if value]


def _shortfall_line(plan: Plan, shortfall: Shortfall) -> str:
    kind, reason, demands = shortfall
    short, in_gbps = sum(each.short for each in demands), bool(plan.services.modes)
    named = ", ".join(
        quoted(plan.services.ids[each.service])
        if each.total == (0 if in_gbps else 1)
        else f"{quoted(each.id)} ({amount_text(each.short)} of {amount_text(each.total)})"
        for each in demands[:_MOST_NAMED]
    )
    more = f" and {counted(len(demands) - _MOST_NAMED, 'more demand')}" if len(demands) > _MOST_NAMED else ""
    amounts = [gbps(short) if in_gbps else counted(int(short), "service")]
    if modeless := sum(not each.total for each in demands):
        lack = "traffic" if plan.services.is_for_clients[[each.service for each in demands]].any() else "a mode"
        amounts = [*(amounts if short else []), f"{counted(modeless, 'service')} without {lack}"]
    return f"{' and '.join(amounts)} {kind.text} ({reason.text}): {named}{more}.{_rules_cure(plan, kind, reason)}"


def _rules_cure(plan: Plan, kind: Status, reason: Reason) -> str:
    members = (plan.status == kind) & (plan.reason == reason)
    columns = [column for column, has in rule_holders(plan).items() if has[members].any()]
    if reason not in _BY_RULES or not columns:
        return ""
    unproven = " A route may still exist." * (reason == Reason.NO_ROUTE_FOUND)
    return f"{unproven} Check the route rules: {', '.join(columns)}."
