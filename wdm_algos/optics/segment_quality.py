"""The segments of a finished plan, with their signal quality and their place on the grid of ITU-T G.694.1."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Plan
from wdm_algos.model.bands import band_of
from wdm_algos.optics.line import line_under
from wdm_algos.optics.penalties import link_impairments, penalties_by_mode
from wdm_algos.optics.quality import gsnr_db

# The flexible grid of ITU-T G.694.1.
ANCHOR_THZ = 193.1
CENTRE_STEP_GHZ = 6.25
WIDTH_STEP_GHZ = 12.5


class SegmentQuality(NamedTuple):
    """One entry for each segment of a service with a mode, in the order of the hops."""

    first_hop: Array
    last_hop: Array
    km: Array
    gsnr_db: Array  # NaN for a mode without a baud rate
    margin_db: Array  # above the mode's `osnr_db` plus `--margin-db` and the penalty, or NaN
    n: Array  # the centre is 193.1 THz + 6.25 n GHz. Like `m`, it is NaN for a block that is off that grid.
    m: Array  # the width is 12.5 m GHz
    band: Array = np.zeros(0, np.int64)  # an index in `BANDS`
    penalty_db: Array = np.zeros(0)  # for dispersion, PMD and PDL. It is infinite past a mode's limits.


def segment_quality(plan: Plan, other_band: bool = False) -> SegmentQuality:
    """For a plan with equipment. With `other_band`, as if each segment lay in the band in which it does not."""
    services, options, first = plan.services, plan.options, np.flatnonzero(plan.starts_segment)
    assert services.mode is not None
    service, last = plan.hop_path[first] >> 1, np.append(first, len(plan.hop_path))[1:] - 1
    line, link, segment = line_under(plan), plan.paths.items >> 1, np.cumsum(plan.starts_segment) - 1
    slots = services.widths[service]
    band, penalty = band_of(plan.network, options, plan.wavelength[first], slots), np.zeros(len(first))
    total = np.bincount(segment, line.terms[band[segment] ^ other_band, services.mode[plan.hop_path >> 1], link])
    if any(mode.penalties for mode in services.modes):
        by_link, at_ends = link_impairments(line.plant, options.span_km)
        penalty = penalties_by_mode(
            services.modes, services.mode[service], np.add.reduceat(by_link[link], first) + at_ends
        )
    gbaud, sent = (services.by_mode(name)[service] for name in ("gbaud", "tx_osnr_db"))
    gsnr = gsnr_db(total, gbaud, sent, options.add_drop_osnr_db)
    margin = gsnr - services.by_mode("osnr_db")[service] - options.margin_db - penalty
    margin[penalty == np.inf] = -np.inf
    centre = plan.wavelength[first] - 1 + (slots - 1) / 2
    above = (options.first_thz - ANCHOR_THZ) * 1000 + centre * options.spacing_ghz
    n, m = _whole(above / CENTRE_STEP_GHZ), _whole(slots * options.spacing_ghz / WIDTH_STEP_GHZ)
    has_mode = services.has_mode[service]
    columns = (first, last, plan.segment_km, gsnr, margin, n, m, band, penalty)
    return SegmentQuality(*(column[has_mode] for column in columns))


def _whole(steps: Array) -> Array:
    return np.where(np.abs(steps - np.rint(steps)) < 1e-4, np.rint(steps), np.nan)
