"""The frame of both pages: a verdict, and the worst rows of some tables. It has no script and loads nothing."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from converters.report.page import figure_html, warnings_section
from converters.report.verdict import Figure
from converters.resilience.coverage import carried_text
from converters.study.frame import framed_page
from converters.study.plot import text
from wdm_algos.model import Network
from wdm_io.raw.text import counted, legible, shortened

MOST_ROWS, _MOST_NOTES = 25, 50
_SUBJECTS = {"restore": "Restoration", "availability": "Availability"}
Row = dict[str, Any]


class Column(NamedTuple):
    """It is left out where all its cells are null."""

    key: str
    heading: str
    show: Callable[[Any], str] = "{:,}".format
    style: str = "number"  # or "text"; with "wide", a narrow screen leaves it out
    has_meter: bool = False


class Listing(NamedTuple):
    id: str  # also its name in the page's head
    title: str
    remark: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    total: int  # of which `rows` are the first
    table: str


def name_column(key: str, heading: str, is_wide: bool = False) -> Column:
    return Column(key, heading, shortened, "text wide" if is_wide else "text")


def circuit_columns(noun: str) -> list[Column]:
    """Those that say which service or client a row is."""
    further = (name_column(key, key.capitalize(), is_wide=True) for key in ("source", "target", "protection"))
    return [name_column(f"{noun}_id", noun.capitalize()), *further]


def worst_rows(table: pa.Table, *keys: str, most: int = MOST_ROWS) -> list[Row]:
    """Those with the largest of these columns, or with a "-" the smallest. Each has its number as "row"."""
    columns = [table[key.lstrip("-")].to_numpy() * (1.0 if key.startswith("-") else -1.0) for key in reversed(keys)]
    order = np.lexsort(columns)[:most]
    return table.take(order).append_column("row", pa.array(order)).to_pylist()


def findings_page(
    network: Network,
    summary: Mapping[str, Any],
    headline: str,
    is_good: bool,
    figures: Sequence[Figure],
    listings: Sequence[Listing],
) -> str:
    listings, warnings = [each for each in listings if each.rows], summary["warnings"]
    size = [counted(len(network.nodes), "node"), counted(len(network.links), "link"), carried_text(summary)]
    return framed_page(
        "converters.resilience",
        summary["command"],
        {each.id: each.id.replace("-", " ").capitalize() for each in listings},
        title=text(shortened(network.name) or "Network plan"),
        size=text(f"{_SUBJECTS[summary['command']]}: {', '.join(size)}"),
        warnings=warnings_section([text(legible(each)) for each in warnings[:_MOST_NOTES]], len(warnings)),
        outcome="complete" if is_good else "incomplete",
        headline=text(headline),
        figures="".join(map(figure_html, figures)),
        notes="".join(f"<li>{text(legible(note))}</li>" for note in summary["notes"][:_MOST_NOTES]),
        listings="\n".join(_section(_with_labels(each, network)) for each in listings),
    )


def _with_labels(listing: Listing, network: Network) -> Listing:
    """People know nodes by their labels, where the tables have ids."""
    labels = {node.id: node.label or node.id for node in network.nodes}
    rows = [row | {end: labels[row[end]] for end in ("source", "target") if end in row} for row in listing.rows]
    return listing._replace(rows=rows)


def _section(listing: Listing) -> str:
    rows = listing.rows
    columns = [each for each in listing.columns if any(row[each.key] is not None for row in rows)]
    head = "".join(f'<th scope="col" class="{each.style}">{text(each.heading)}</th>' for each in columns)
    cells = zip(*(_cells(each, [row[each.key] for row in rows]) for each in columns), strict=True)
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in cells)
    more = f"The first {len(rows):,} of {listing.total:,}. " if listing.total > len(rows) else ""
    return (
        f'<section id="{listing.id}"><div class="bar"><h2>{text(listing.title)}</h2>'
        f'<p class="muted">{text(listing.remark)}</p></div><div class="padded">'
        f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"
        f'<p class="under">{more}From {listing.table}.parquet.</p></div></section>'
    )


def _cells(column: Column, values: Sequence[Any]) -> list[str]:
    largest = max(value or 0 for value in values) if column.has_meter else 0

    def content(value: Any) -> str:
        if value is None:
            return ""
        meter = f'<span class="meter"><span style="width:{value / largest:.0%}"></span></span>' if largest else ""
        return text(column.show(value)) + meter

    return [f'<td class="{column.style}">{content(value)}</td>' for value in values]
