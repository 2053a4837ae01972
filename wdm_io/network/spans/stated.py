"""The spans and losses that the links of a network file state themselves."""

from collections.abc import Sequence
from dataclasses import replace

from wdm_algos.model import Link
from wdm_algos.model.network import Plant
from wdm_algos.model.spans import Span
from wdm_io.network.spans.doubts import ROUNDING_DB, Doubts
from wdm_io.network.spans.plant import noisiest
from wdm_io.network.spans.span_fields import listed_spans, total_km
from wdm_io.raw.document import Document
from wdm_io.raw.values import is_missing, located


def with_listed_spans(links: Sequence[Link], document: Document, groups: Sequence[list[int]], name: str) -> list[Link]:
    """`groups` are the edges of each link, and `name` is their attribute that lists spans."""
    doubts, done = Doubts(document.file), []
    for link, members in zip(links, groups, strict=True):
        edges, ways = [document.edges[member] for member in members], list[tuple[Span, ...]]()
        for edge in (edge for edge in edges if not is_missing(edge.data.get(name))):
            with located(document.file, edge.place):
                ways += filter(None, [listed_spans(edge.data[name], edges[0].target)])
        if ways:
            spans = noisier(ways)
            doubts.check_length(edges[0].place, link, total_km(spans))
            link = with_spans(link, spans)
        done.append(link)
    document.notes += doubts.warnings()
    return done


def noisier(ways: Sequence[tuple[Span, ...]]) -> tuple[Span, ...]:
    return noisiest([Plant(total_km(spans), spans=spans) for spans in ways]).spans


def with_spans(link: Link, spans: tuple[Span, ...]) -> Link:
    """What the link's measured loss has beyond theirs is shared among the spans."""
    unexplained = (link.loss_db or 0) - sum(span.loss_db for span in spans)
    if unexplained > ROUNDING_DB:
        spans = tuple(replace(span, loss_after_db=span.loss_after_db + unexplained / len(spans)) for span in spans)
    return replace(link, length_km=total_km(spans), spans=spans)


def doubt_losses(links: Sequence[Link], document: Document, groups: Sequence[list[int]]) -> list[str]:
    doubts = Doubts(document.file)
    for link, members in zip(links, groups, strict=True):
        doubts.check_link(document.edges[members[0]].place, link)
    return list(doubts.warnings())
