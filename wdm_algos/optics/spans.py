"""The spans of a link: those that it states, or else equal ones as GNPy's auto-design would cut them."""

import numpy as np

from wdm_algos.model import Array, Link
from wdm_algos.model.network import Plant
from wdm_algos.model.spans import LOSS_DB_PER_KM, SSMF, Span

USUAL_SPAN_KM, SHORTEST_SPAN_KM = 90.0, 50.0


def span_counts(km: Array, longest_km: float) -> Array:
    """Into how many equal spans amplifiers cut each link."""
    usual = min(USUAL_SPAN_KM, longest_km)
    fewer = np.maximum(np.floor(km / usual), 1)
    long, short = km / fewer, km / (fewer + 1)
    takes_more = (long > longest_km) | ((short >= SHORTEST_SPAN_KM) & (usual - short < long - usual))
    return np.where(km < longest_km, 1, fewer + takes_more)


def states_line(link: Link | Plant) -> bool:
    """Whether its spans follow from more than its length and its loss for each km."""
    return bool(link.spans) or link.loss_db is not None or link.fiber_type not in (None, SSMF)


def spans_of(link: Link | Plant, longest_km: float) -> tuple[Span, ...]:
    """None for a link of unknown length."""
    if link.spans or link.length_km is None:
        return link.spans
    count = int(span_counts(np.array(link.length_km), longest_km))
    return (equal_span(link, count),) * count


def equal_span(link: Link | Plant, count: int) -> Span:
    """What a measured loss has beyond the fiber's own is shared among the spans."""
    km, per_km = link.length_km or 0.0, link.loss_db_per_km or LOSS_DB_PER_KM
    unexplained = max(round((link.loss_db or 0) - per_km * km, 9), 0.0)
    return Span(km / count, per_km, 0.0, unexplained / count, link.fiber_type or SSMF)
