"""What the terminal, the report and the workbook say of a plan on two bands."""

from typing import NamedTuple

import numpy as np

from wdm_algos.cost.articles import articles
from wdm_algos.model import Plan
from wdm_algos.model.bands import BANDS
from wdm_io.network.band_grid import SLOTS
from wdm_io.network.band_use import band_capacity, band_channels
from wdm_io.raw.text import counted

GRID_TEXT = " and ".join(
    f"slots {SLOTS[band.name][0]} to {SLOTS[band.name][-1]} are the {band.name} band"
    f" ({band.low_thz} to {band.high_thz} THz)"
    for band in reversed(BANDS)
)


class BandUse(NamedTuple):
    band: int
    slots: int
    share: float  # of the slots that are offered
    links: str  # on how many it is lit, in words


def band_uses(plan: Plan) -> dict[str, BandUse]:
    """By the label of each band that a link offers."""
    used, offered, uses = band_channels(plan).T, band_capacity(plan), {}
    for at, band in enumerate(BANDS):
        if links := sum(band.name in link.bands for link in plan.network.links):
            slots, lit = int(used[at].sum()), f"lit on {np.count_nonzero(used[at]):,} of {counted(links, 'link')}"
            uses[f"{band.name} band"] = BandUse(at, slots, slots / max(offered[at], 1), lit)
    return uses


def band_sentences(plan: Plan) -> dict[str, str]:
    held, sentences = articles(plan) if plan.services.modes else None, {}
    for label, use in band_uses(plan).items():
        sentences[label] = f"{counted(use.slots, 'slot')} in use ({use.share:.0%}), {use.links}"
        if held:
            count = (held.at_ends + held.in_regenerators)[held.band == use.band].sum()
            sentences[label] += f", {counted(count, 'transceiver')}"
    return sentences
