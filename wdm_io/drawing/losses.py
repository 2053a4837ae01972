"""The drawing of a restoration: that of its plan, with what each failure loses."""

from dataclasses import replace

import numpy as np

from wdm_algos.model import Network
from wdm_algos.model.losses import Losses, link_losses, risk_losses
from wdm_algos.model.restoration import Restoration
from wdm_io.drawing import styles
from wdm_io.drawing.annotation import Annotated, annotate_plan
from wdm_io.drawing.own_drawing import can_be_coloured
from wdm_io.network.own_document import document_of
from wdm_io.network.twins import name_edges
from wdm_io.raw.document import COMPUTED_KM, LINK_ID, Data, Document, Edge
from wdm_io.raw.values import text_of

_GEPHI_LOOK = ("r", "g", "b", "color", "weight")


def as_drawing_of(document: Document, network: Network) -> Document | None:
    """A drawing that was read from a plan folder, matched with that plan's links. None if it shows another network."""
    numbers = {link.id: number for number, link in enumerate(network.links)}
    ids = [node.id for node in network.nodes]
    links = [numbers.get(text_of(edge.data.get(LINK_ID))) for edge in document.edges]
    if [site.id for site in document.sites] != ids or len(set(links) - {None}) < len(numbers):
        return None
    for edge, link in zip(document.edges, links, strict=True):
        ends = {edge.source} if link is None else {ids[network.links[link].source], ids[network.links[link].target]}
        if {edge.source, edge.target} != ends:
            return None
    name_edges(document.edges)
    return replace(document, edge_links=links)


def annotate_losses(restoration: Restoration, document: Document | None = None) -> Annotated:
    """On that document, or else on the plan's own. Its links lose their colours and widths to those of the losses."""
    plan, document = restoration.plan, document or document_of(restoration.plan.network)
    drawing = document.drawing if can_be_coloured(document) else None
    graph = annotate_plan(replace(plan, network=replace(plan.network, document=replace(document, drawing=drawing))))
    of_links, of_risks = link_losses(restoration), risk_losses(restoration)
    largest = float(np.nan_to_num(of_links.mean).max(initial=0)) or 1.0
    for edge, link, added in zip(document.edges, document.edge_links, graph.edges, strict=True):
        if link is not None:
            added |= _attributes(of_links, link)
            if added["wdm_failures"]:
                added["wdm_relative_loss"] = added["wdm_value_lost_mean"] / largest
            if COMPUTED_KM in edge.data:
                added[COMPUTED_KM] = edge.data[COMPUTED_KM]
    for risk, site in enumerate(graph.sites, len(plan.network.links)):
        site |= _attributes(of_risks, risk)
    return graph


def without_own_looks(graph: Annotated) -> Annotated:
    """For Gephi, where an edge's own colour or weight would hide its loss. They move to `input_NAME`."""
    return graph._replace(document=replace(graph.document, edges=list(map(_without_look, graph.document.edges))))


def _without_look(edge: Edge) -> Edge:
    data, look = dict(edge.data), styles.link_look(edge.data)
    own = [name for name in _GEPHI_LOOK if name in data]
    if "wdm_channels" in data:  # the plan's look is replaced anyway
        planned = ["weight"] if data.get("weight") == look.size else []
        planned += "rgb" if tuple(map(data.get, "rgb")) == look.colour else ""
        own = [name for name in own if name not in planned]
    for name in own:
        data[f"input_{name}"] = data.pop(name)
    return replace(edge, data=data)


def _attributes(losses: Losses, number: int) -> Data:
    failures, mean, worst = (column[number].item() for column in losses)
    return {"wdm_failures": failures} | (
        {"wdm_value_lost_mean": mean, "wdm_value_lost_worst": worst} if failures else {}
    )
