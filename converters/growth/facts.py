"""What the terminal and the page say of a growth."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from wdm_algos.model.bill import tidy_cost
from wdm_algos.notes import plain_notes, warnings_among
from wdm_io.folder.growth import Year, growth_tables
from wdm_io.growth import Horizon
from wdm_io.raw.text import counted


def growth_summary(years: Sequence[Year], horizon: Horizon, notes: Sequence[str]) -> dict[str, Any]:
    """What `wdm grow --json` prints. `notes` are those of reading."""
    tables, last = growth_tables(years, horizon.first_year), years[-1].summary
    return {
        "growth": horizon.growth,
        "first_year": horizon.first_year,
        "cost": last.get("cost"),
        "cost_to_buy": total_spend(years),
        "currency": currency(years),
        "first_blocked_year": first_blocked(years),
        "interrupted": any(each.plan.interrupted for each in years),
        **{name: table.to_pylist() for name, table in tables.items()},
        "notes": plain_notes(notes),
        "warnings": all_warnings(years),
    }


def total_spend(years: Sequence[Year]) -> float | None:
    has_cost = years[-1].summary.get("cost") is not None
    return tidy_cost(sum(each.summary["cost_to_buy"] for each in years)) if has_cost else None


def currency(years: Sequence[Year]) -> str | None:
    return prices.currency if (prices := years[-1].plan.network.prices) else None


def first_blocked(years: Sequence[Year]) -> int | None:
    return next((year for year, each in enumerate(years) if each.summary["blocked"]), None)


def all_warnings(years: Sequence[Year]) -> list[str]:
    """Each once. One that not all years have names the first that does."""
    found: dict[str, list[int]] = {}
    for year, each in enumerate(years):
        for warning in warnings_among(each.plan.notes):
            found.setdefault(warning, []).append(year)
    return [text if len(own) == len(years) else f"Year {own[0]}: {text}" for text, own in found.items()]


def year_name(year: int, horizon: Horizon) -> str:
    return str(horizon.first_year + year if horizon.first_year else year)


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def spend_text(years: Sequence[Year]) -> str:
    spend = total_spend(years)
    return "" if spend is None else " ".join(filter(None, (number(spend), currency(years))))


def upgrades_text(rows: Sequence[dict[str, Any]]) -> str:
    kinds = Counter("fiber" if row["upgrade"] == "fiber" else f"{row['band']} band" for row in rows)
    return ", ".join(counted(count, kind) for kind, count in sorted(kinds.items(), reverse=True))


def year_table(years: Sequence[Year], horizon: Horizon) -> list[list[str]]:
    """The headings, and a row for each year. Columns that no year fills are left out."""
    headings = {"gbps_asked": "Gb/s asked", "gbps_carried": "Gb/s carried", "services": "Services"}
    headings |= {"blocked": "Blocked", "fibers": "Fiber pairs", "cost_to_buy": "Spend", "cost": "Cost so far"}
    shown = [name for name in headings if all(each.summary.get(name) is not None for each in years)]
    rows = [
        [year_name(year, horizon), *(number(each.summary[name]) for name in shown), upgrades_text(each.upgrades)]
        for year, each in enumerate(years)
    ]
    return [["Year", *(headings[name] for name in shown), "Newly lit"], *rows]
