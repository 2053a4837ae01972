"""How a command that wrote a plan ends: the summary for a person or a script, and the exit status."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import typer

from converters import status
from converters.commands.terminal import say_json, say_rows, show_warnings, warn, warn_all
from wdm_algos.model import Plan, Reason, Status
from wdm_algos.notes import plain_notes
from wdm_algos.ring.adms import describe_adms
from wdm_algos.topology.check import design_rows
from wdm_io.raw.text import counted, some


def finish(
    plan: Plan, summary: dict[str, Any], folder: Path, as_json: bool, further: Iterable[tuple[str, str]] = ()
) -> None:
    """Print the summary, with any `further` labels and values, and leave with the status that the plan calls for."""
    warn_all(summary["notes"][len(plain_notes(plan.notes)) :])
    for kind in (Status.BLOCKED, Status.UNPROTECTED):
        for reason in np.unique(plan.reason[plan.status == kind]).tolist():
            ids = [plan.services.ids[int(at)] for at in np.flatnonzero((plan.status == kind) & (plan.reason == reason))]
            warn(f"{counted(len(ids), 'service')} {kind.text} ({Reason(reason).text}): {some(ids, 3)}.", "warning")
    if as_json:
        say_json(summary)
    else:
        say_rows(
            [*summary_rows(plan), *further, ("Written to", f"{folder} in {sum(summary['seconds'].values()):.1f} s")]
        )
    show_warnings(plan.notes)
    if plan.interrupted:
        warn("The search was stopped early. The best valid plan until then was written.")
        raise typer.Exit(status.INTERRUPTED)
    if plan.count(Status.BLOCKED):
        raise typer.Exit(status.INCOMPLETE)


def summary_rows(plan: Plan) -> list[tuple[str, str]]:
    network, rate = plan.network, plan.options.channel_rate
    fibers = sum(len(link.wavelengths) for link in network.links)
    size = (
        f"{counted(len(network.nodes), 'node')}, {counted(len(network.links), 'link')}, {counted(fibers, 'fiber pair')}"
    )
    states = ", ".join(f"{plan.count(state):,} {state.text}" for state in Status if plan.count(state))
    sharing = f", sharing factor {plan.sharing_factor:.2f}" if plan.sharing_factor else ""
    fewest = plan.wavelengths_lower_bound
    rows = {
        "Network": f"{network.name}: {size}" if network.name else size,
        "Services": states + (f", at a channel rate of {rate:.12g}" if rate else ""),
        "Converters": f"{plan.converter_count:,}",
        "Channels": f"{plan.channel_count:,}{sharing}",
        "Wavelengths": f"{plan.wavelengths_used:,}" + (f" (lower bound {fewest:,})" if fewest else ""),
    }
    if plan.converter_count and not (plan.optimal and plan.converters_lower_bound < plan.converter_count):
        bound = plan.converters_lower_bound
        rows["Converters"] += f" (lower bound {bound:,} on these routes, gap {plan.converter_count - bound:,})"
    if "adms" in plan.tables:
        rows["ADMs"] = describe_adms(plan)
    rows |= design_rows(plan)
    rows["Result"] = "optimal" if plan.optimal else "valid, not proven optimal"
    return list(rows.items())
