"""The spans, losses and fiber types of a plan folder's links."""

from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING

import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_algos.model import Link
from wdm_algos.model.spans import Span
from wdm_io.network.spans.span_fields import FIGURES, RANGES, fiber_of, span_number, span_of, total_km
from wdm_io.raw.text import quoted

if TYPE_CHECKING:
    from wdm_io.folder.load import Stored


def with_stored_lines(links: tuple[Link, ...], table: "Stored", spans: "Stored | None") -> tuple[Link, ...]:
    """`table` is that of the links. Only the stated spans are read, since the others follow from it."""
    names = [name for name in ("loss_db", "fiber_type", *FIGURES) if table.has(name)]
    stated = _stated_spans(spans, [link.id for link in links]) if spans else {}
    if not names and not stated:
        return links
    columns = {name: table.optional(name, pa.string() if name == "fiber_type" else pa.float64()) for name in names}
    done = []
    for row, link in enumerate(links):
        values, own = {name: column[row] for name, column in columns.items()}, tuple(stated.get(row, ()))
        try:
            loss_db = None if values.get("loss_db") is None else span_number("loss_db", values["loss_db"])
            done.append(replace(link, spans=own, loss_db=loss_db, fiber_type=fiber_of(values)))
        except InputError as error:
            raise table.fault(error.cause, row) from None
        if own and not abs(total_km(own) - (link.length_km or 0)) < 1e-3:
            cause = f"the spans of link {quoted(link.id)} add up to {total_km(own):.10g} km, which is not its length_km"
            raise table.fault(cause, row)
    return tuple(done)


def _stated_spans(table: "Stored", ids: list[str]) -> dict[int, list[Span]]:
    links, is_stated = table.codes("link_id", ids).tolist(), table.column("stated", pa.bool_()).to_pylist()
    columns = {name: table.optional(name, pa.float64()) for name in RANGES}
    columns["fiber_type"] = table.optional("fiber_type", pa.string())
    found = defaultdict(list)
    for row in (row for row in table.numbers("span").argsort(kind="stable").tolist() if is_stated[row]):
        try:
            found[links[row]].append(span_of({name: column[row] for name, column in columns.items()}))
        except InputError as error:
            raise table.fault(error.cause, row) from None
    return found
