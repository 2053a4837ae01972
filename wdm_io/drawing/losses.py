"""The drawing of a restoration: that of its plan, with what each failure loses."""

from dataclasses import replace

import numpy as np

from wdm_algos.model.losses import Losses, link_losses, risk_losses
from wdm_algos.model.restoration import Restoration
from wdm_io.drawing.annotation import Annotated, annotate_plan
from wdm_io.drawing.layout import node_positions
from wdm_io.raw.document import Data


def annotate_losses(restoration: Restoration) -> Annotated:
    """It has only what a plan's tables hold, since colours and widths from the input would hide the losses."""
    plan, network = restoration.plan, restoration.plan.network
    nodes = tuple(replace(node, attributes={}) for node in network.nodes)
    links = tuple(replace(link, attributes={}) for link in network.links)
    graph = annotate_plan(replace(plan, network=replace(network, nodes=nodes, links=links, document=None)))
    of_links, of_risks = link_losses(restoration), risk_losses(restoration)
    largest = float(np.nan_to_num(of_links.mean).max(initial=0)) or 1.0
    for link, edge in enumerate(graph.edges):
        edge |= _attributes(of_links, link)
        if edge["wdm_failures"]:
            edge["wdm_relative_loss"] = edge["wdm_value_lost_mean"] / largest
    for risk, site in enumerate(graph.sites, len(links)):
        site |= _attributes(of_risks, risk)
    return graph._replace(positions=node_positions(network))


def _attributes(losses: Losses, number: int) -> Data:
    failures, mean, worst = (column[number].item() for column in losses)
    return {"wdm_failures": failures} | (
        {"wdm_value_lost_mean": mean, "wdm_value_lost_worst": worst} if failures else {}
    )
