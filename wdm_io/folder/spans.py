"""The spans of every link, as spans.parquet lists them."""

from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa

from wdm_algos.cost.total import has_cost
from wdm_algos.model import Network, Plan
from wdm_algos.model.spans import Span
from wdm_algos.optics.spans import equal_span, span_counts, states_line
from wdm_io.network.spans.plant import line_data
from wdm_io.network.spans.span_fields import FIGURES, SPAN_LIST

SPANS = "spans"
# A link that is cut into more has a length which only says "never use me", and gets no rows.
MOST_EQUAL_SPANS = 1000
_LOSSES = ("loss_db_per_km", "loss_before_db", "loss_after_db", "loss_db")


def has_spans(plan: Plan) -> bool:
    return has_cost(plan) or any(map(states_line, plan.network.links))


def span_runs(plan: Plan) -> list[tuple[int, Span, int]]:
    """Each run of equal spans: its link, one of them, and their number."""
    runs: list[tuple[int, Span, int]] = []
    counts = span_counts(plan.network.link_km, plan.options.span_km).tolist()
    for at, (link, count) in enumerate(zip(plan.network.links, counts, strict=True)):
        if link.spans:
            runs += ((at, span, len(list(alike))) for span, alike in groupby(link.spans))
        elif link.length_km is not None and count <= MOST_EQUAL_SPANS:
            runs.append((at, equal_span(link, int(count)), int(count)))
    return runs


def spans_table(plan: Plan) -> pa.Table:
    links, runs = plan.network.links, span_runs(plan)
    run = np.repeat(np.arange(len(runs)), [count for *_, count in runs]) if runs else np.zeros(0, int)
    link = np.array([at for at, *_ in runs], int)[run]

    def column(values: Any, kind: pa.DataType) -> pa.Array:
        return pa.array(list(values), kind).take(run)

    def numbers(name: str) -> pa.Array:
        return column((getattr(span, name) for _, span, _ in runs), pa.float64())

    return pa.table(
        {
            "link_id": column((links[at].id for at, *_ in runs), pa.string()),
            "span": (np.arange(len(link)) - np.searchsorted(link, link) + 1).astype(np.int32),
            **{name: numbers(name) for name in ("length_km", *_LOSSES)},
            "fiber_type": column((span.fiber_type.name for _, span, _ in runs), pa.string()),
            "noise_figure_db": numbers("noise_figure_db"),
            "stated": column((bool(links[at].spans) for at, *_ in runs), pa.bool_()),
            **{name: column((getattr(span.fiber_type, name) for _, span, _ in runs), pa.float64()) for name in FIGURES},
        }
    )


def line_columns(network: Network) -> dict[str, pa.Array]:
    """Those of links.parquet that any link states. With them it is the whole network again, also as CSV."""
    stated = [line_data(link, network.nodes[link.source].id) for link in network.links]
    kinds = {"loss_db": pa.float64(), "fiber_type": pa.string(), **dict.fromkeys(FIGURES, pa.float64())}
    columns = {name: [data.get(name) for data in stated] for name in (*kinds, SPAN_LIST)}
    return {
        name: pa.array(values, kinds.get(name, pa.string()))
        for name, values in columns.items()
        if values.count(None) < len(values)
    }
