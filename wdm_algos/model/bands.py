"""The frequencies of wavelengths, and the bands that amplifiers cover."""

import numpy as np

from wdm_algos.model.options import Options
from wdm_algos.model.plan import Plan
from wdm_algos.model.ragged import Array
from wdm_algos.notes import Caution

# From the foot of the L band (1625 nm) to the top of the C band as line systems extend it.
LOWEST_THZ, HIGHEST_THZ = 184.48, 196.25
# What the model of signal quality covers. Its 4.75 THz lie between the centres of the outermost channels.
C_BAND_THZ = 191.3, 196.1
_SLACK_THZ = 0.051  # a kept plan of the fixed grid overhangs the flexible one by part of a channel


def frequency_thz(options: Options, wavelength: Array, slots: Array | int = 1) -> Array:
    """The centre of each block, from its lowest wavelength."""
    return (options.first_thz + (wavelength - 1 + (slots - 1) / 2) * (options.spacing_ghz / 1000)).round(9)


def band_warnings(plan: Plan) -> tuple[str, ...]:
    return _beyond_amplifiers(plan) + _beyond_signal_model(plan)


def _beyond_amplifiers(plan: Plan) -> tuple[str, ...]:
    thz = frequency_thz(plan.options, plan.wavelength, plan.hop_slots)
    if not len(thz) or LOWEST_THZ <= thz.min() <= thz.max() <= HIGHEST_THZ:
        return ()
    return (
        Caution(
            f"The wavelengths in use run from {thz.min():.10g} to {thz.max():.10g} THz, and so leave the C and L bands"
            f" ({LOWEST_THZ:.1f} to {HIGHEST_THZ:.1f} THz). See --first-thz, --spacing-ghz and --wavelengths."
        ),
    )


def _beyond_signal_model(plan: Plan) -> tuple[str, ...]:
    """For the hops whose mode is limited by noise. A fiber counts as full, so its whole width is its load."""
    if not plan.services.modes:
        return ()
    hops = np.flatnonzero(~np.isnan(plan.services.by_mode("osnr_db"))[plan.hop_path >> 1])
    if not len(hops):
        return ()
    step, warnings = plan.options.spacing_ghz / 1000, []
    centre, half = frequency_thz(plan.options, plan.wavelength, plan.hop_slots)[hops], plan.hop_slots[hops] * step / 2
    low, high = (centre - half).min(), (centre + half).max()
    if low < C_BAND_THZ[0] - _SLACK_THZ or high > C_BAND_THZ[1] + _SLACK_THZ:
        warnings.append(
            f"The blocks in use run from {low:.8g} to {high:.8g} THz, but the model of signal quality covers only the"
            f" C band ({C_BAND_THZ[0]} to {C_BAND_THZ[1]} THz). Outside it, GSNRs and margins may be too hopeful."
        )
    links = plan.network.links
    widest = step * max(max(links[link].wavelengths) for link in np.unique(plan.paths.items[hops] >> 1).tolist())
    if widest > C_BAND_THZ[1] - C_BAND_THZ[0] + _SLACK_THZ:
        warnings.append(
            f"A fiber in use is {widest:.8g} THz wide, but the model of signal quality covers only a load of 4.75 THz."
            " A wider load adds nonlinear noise and Raman tilt, so GSNRs and margins may be too hopeful."
        )
    return tuple(map(Caution, warnings))
