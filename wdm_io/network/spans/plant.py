"""Giving links another line, and choosing between the lines of two directions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wdm_algos.model import Link, Mode, Network, Options
from wdm_algos.model.bands import C_BAND
from wdm_algos.model.network import Plant
from wdm_algos.optics.quality import builtin_terms
from wdm_io.network.spans.span_fields import FIGURES, SPAN_LIST, fiber_data, span_list_text
from wdm_io.raw.document import Data, Document, Edge, stated
from wdm_io.raw.field_names import LINK_DATA, claims

_USUAL_MODE = Mode("", 400, 75, gbaud=64)
# The fields of a file that make up each field of a `Link`.
_PARTS = {
    **{name: (name,) for name in ("length_km", "loss_db_per_km", "loss_db")},
    "fiber_type": ("fiber_type", *FIGURES),
    "spans": (SPAN_LIST,),
}


def noisiest(ways: Sequence[Plant], options: Options | None = None) -> Plant:
    """The first of those with the most noise."""
    if len(distinct := list(dict.fromkeys(ways))) == 1:
        return ways[0]
    terms = builtin_terms(distinct, [_USUAL_MODE], options or Options())[C_BAND, 0]
    return distinct[int(np.argmax(terms >= terms.max() * (1 - 1e-9)))]


def line_data(link: Link, source: str) -> Data:
    """What a link states of its line beyond its length, as a file would. `source` is the id of its source."""
    listed = span_list_text(link.spans, source) if link.spans else None
    numbers = {"loss_db_per_km": link.loss_db_per_km, "loss_db": link.loss_db}
    return stated(numbers | fiber_data(link.fiber_type) | {SPAN_LIST: listed})


def with_links(network: Network, changed: Mapping[int, Link]) -> Network:
    """The network with these links. Its document states their lines too, so that the graphs of a plan do."""
    changed = {at: link for at, link in changed.items() if link != network.links[at]}
    if not changed:
        return network
    if document := network.document:
        edges = [
            _restated(edge, network.links[at], changed[at], network, document) if at in changed else edge
            for edge, at in zip(document.edges, (-1 if at is None else at for at in document.edge_links), strict=True)
        ]
        measured = {at for at, link in changed.items() if link.spans or link.length_km != network.links[at].length_km}
        document = replace(document, edges=edges, computed_links=document.computed_links - measured)
    return replace(
        network, links=tuple(changed.get(at, link) for at, link in enumerate(network.links)), document=document
    )


def _restated(edge: Edge, old: Link, new: Link, network: Network, document: Document) -> Edge:
    values = {"length_km": new.length_km} | line_data(new, network.nodes[new.source].id)
    data, names = dict(edge.data), claims(edge.data, LINK_DATA, document.link_choices)
    differing = [name for name in _PARTS if getattr(old, name) != getattr(new, name)]
    for field in (field for name in differing for field in _PARTS[name]):
        if names.get(field, field) != field or field not in values:
            data.pop(names.get(field, field), None)
        if field in values:
            data[field] = values[field]
    return replace(edge, data=data)
