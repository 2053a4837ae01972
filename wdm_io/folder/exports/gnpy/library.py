"""The equipment library under which GNPy works with the plan's own physical model and modes."""

import math
from collections.abc import Sequence

from wdm_algos.errors import InputError
from wdm_algos.model import Mode, Options, Plan
from wdm_algos.notes import Caution
from wdm_algos.optics import span_noise
from wdm_algos.optics.catalogues import PS_PER_NM_KM
from wdm_algos.optics.segment_quality import ANCHOR_THZ, CENTRE_STEP_GHZ
from wdm_io.equipment.gnpy_line import FIBER_TYPE as FIBER_TYPE
from wdm_io.equipment.gnpy_line import own_line
from wdm_io.folder.exports.gnpy.names import GnpyNames
from wdm_io.folder.exports.gnpy.segments import GnpySegment
from wdm_io.raw.document import Data
from wdm_io.raw.text import quoted, some

TRANSCEIVER_TYPE = "wdm"
# In Hz: what GNPy's usual amplifiers let blocks take, the guard that it keeps beside that, and the centres that it
# loads to work out a GSNR.
USUAL_BAND, GUARD, LOADED = (191.3e12, 196.1e12), 25e9, (191.35e12, 196.1e12)
ROLL_OFF = 0.15
# The limits of GNPy's schema. A wider mode would leave the loaded band without a channel.
_FREQUENCIES, _MOST_MARGIN_DB, _MOST_DB, _MOST_PS_PER_NM = (1e12, 1e15), 10.0, 60, 1e7
_MODE_LIMITS = {
    "gbps": (0.1, 1e6),
    "width_ghz": (0.1, 2000),
    "gbaud": (0.1, 2000),
    "osnr_db": (0, 150),
    "tx_osnr_db": (0, 1e6),
    "cost": (0, 1e15),
}


def equipment_library(plan: Plan, segments: Sequence[GnpySegment], names: GnpyNames, notes: list[str]) -> Data:
    options, band = plan.options, _band(segments, notes)
    modes = _modes(plan, {segment.mode for segment in segments}, names, notes)
    transceiver = {"type_variety": TRANSCEIVER_TYPE, "frequency": {"min": LOADED[0], "max": LOADED[1]}, "mode": modes}
    further = {
        "Edfa": _amplifier(options, band),
        "Fiber": {"type_variety": FIBER_TYPE, "pmd_coef": 1.265e-15},
        "Span": {"max_loss": 28, "max_fiber_lineic_loss_for_raman": 0.25, "target_extended_gain": 0},
        "Roadm": {"restrictions": {"preamp_variety_list": [], "booster_variety_list": []}},
        "SI": _reference_load(options, band),
    }
    line = {section: [further[section] | keys] for section, keys in own_line(options).items()}
    return line | {"Transceiver": [transceiver] if modes else []}


def giga(value: float) -> float:
    """A whole number, so that GNPy's sums and comparisons are exact."""
    return round(value * 1e6) * 1e3


def _band(segments: Sequence[GnpySegment], notes: list[str]) -> tuple[float, float]:
    """In Hz: the usual band, widened to hold every block."""
    edges = {edge for segment in segments for edge in (segment.steps.start, segment.steps.stop)}
    used = [giga(1000 * ANCHOR_THZ + CENTRE_STEP_GHZ * edge) for edge in edges]
    low, high = min([USUAL_BAND[0], *used]), max([USUAL_BAND[1], *used])
    if (low, high) == USUAL_BAND:
        return low, high
    extent = f"from {min(used) / 1e12:.8g} to {max(used) / 1e12:.8g} THz"
    if low - GUARD < _FREQUENCIES[0] or high + GUARD > _FREQUENCIES[1]:
        raise InputError(f"the blocks lie {extent}, where GNPy has no amplifiers", "Plan with another --first-thz.")
    notes.append(
        Caution(
            f"The blocks lie {extent}, beyond the C band of GNPy's amplifiers, so the library has wider ones."
            " GNPy works out each GSNR for a full C band, as the plan did, and so does not confirm it for this band."
        )
    )
    return low, high


def _amplifier(options: Options, band: tuple[float, float]) -> Data:
    """The model's amplifiers lack neither gain nor power, so GNPy must find no cause to turn them down."""
    full_load_dbm = options.launch_dbm + 10 * math.log10((band[1] - band[0]) / span_noise.REFERENCE_BAUD)
    return {
        "type_variety": "flat",
        "f_min": band[0] - GUARD,
        "f_max": band[1] + GUARD,
        "gain_flatmax": _MOST_DB,
        "p_max": min(max(math.ceil(full_load_dbm) + 4, 25), _MOST_DB),
        "allowed_for_design": True,
    }


def _reference_load(options: Options, band: tuple[float, float]) -> Data:
    """A joint has no amplifier to say what spectrum it passes, so GNPy takes this load's band for it."""
    return {
        "f_min": band[0],
        "f_max": band[1],
        "spacing": 50e9,
        "power_range_db": [0, 0, 1],
        "tx_power_dbm": 0,
        "roll_off": ROLL_OFF,
        "tx_osnr": 40,
        "sys_margins": min(options.margin_db, _MOST_MARGIN_DB),
    }


def _modes(plan: Plan, used: set[int], names: GnpyNames, notes: list[str]) -> list[Data]:
    """Those in use, and any other that GNPy can take as it is."""
    modes, entries = plan.services.modes, []
    for number, mode in enumerate(modes):
        fault = _beyond_limits(mode)
        if number in used and fault:
            raise InputError(f"mode {quoted(mode.name)} has {fault}", "Correct the catalogue, and plan again.")
        if number in used or (not fault and mode.osnr_db is not None):
            entries.append(_mode(mode, names.modes[number], plan.options))
    if unrated := [modes[number] for number in sorted(used) if modes[number].osnr_db is None]:
        guessed = [mode.name for mode in unrated if mode.gbaud is None]
        notes.append(
            Caution(
                f"Without an osnr_db, GNPy confirms routes, slots and reach_km, but no signal quality: for"
                f" {some([mode.name for mode in unrated])} the library asks only for the margin."
                + (f" It also makes up a baud rate for {some(guessed)}, so ignore those GSNRs." if guessed else "")
            )
        )
    return entries


def _beyond_limits(mode: Mode) -> str:
    for field, (least, most) in _MODE_LIMITS.items():
        if (value := getattr(mode, field)) is not None and not least <= value <= most:
            return f"{field} {value:g}, and GNPy takes only {least:g} to {most:g}"
    return ""


def _mode(mode: Mode, name: str, options: Options) -> Data:
    # What GNPy's margin cannot hold is asked of each mode instead.
    further_margin = max(options.margin_db - _MOST_MARGIN_DB, 0)
    entry = {
        "format": name,
        "baud_rate": giga(mode.gbaud or max(mode.width_ghz / (1 + ROLL_OFF), _MODE_LIMITS["gbaud"][0])),
        "bit_rate": giga(mode.gbps),
        "OSNR": 0 if mode.osnr_db is None else mode.osnr_db + further_margin,
        "tx_osnr": mode.tx_osnr_db,
        "roll_off": ROLL_OFF,
        "min_spacing": giga(mode.width_ghz),
        "cost": mode.cost,
    }
    # GNPy has no reach, but a mode fails past its last penalty. A segment of exactly the reach must not.
    tolerated = (mode.reach_km or math.inf) * PS_PER_NM_KM
    if tolerated < _MOST_PS_PER_NM - 1:
        entry["penalties"] = [{"chromatic_dispersion": round(tolerated + 0.01, 2), "penalty_value": 0}]
    return entry
