"""The plan's modes as GNPy is asked for them: as its library has them, or else from a further library of ours."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from wdm_algos.errors import InputError
from wdm_algos.model import Mode
from wdm_algos.model.bands import BANDS, BORDER_THZ
from wdm_algos.model.modes import Penalties
from wdm_algos.optics.catalogues import PS_PER_NM_KM, dispersion_reach_km
from wdm_io.equipment.mode_table import table_catalogue
from wdm_io.formats.attributes import finite, name_of
from wdm_io.formats.gnpy.library import CURVES, library_table
from wdm_io.formats.gnpy.spelling import ROLL_OFF, distinct_names, giga
from wdm_io.formats.json_text import inner, objects
from wdm_io.line_model.files import Library, plain_numbers
from wdm_io.raw.document import Data
from wdm_io.raw.text import numbered

_EDGE_GHZ = 50  # from a band's lower edge to the centre of its first carrier


def limited_by_dispersion(mode: Mode, is_built_in: bool) -> Mode:
    """A reach that only stands for dispersion on standard fiber gives way to the dispersion that GNPy finds."""
    if is_built_in and mode.reach_km:
        tolerated = ((round(mode.reach_km * PS_PER_NM_KM, 6), 0.0),)
        return replace(
            mode, reach_km=None, penalties=(mode.penalties or Penalties())._replace(dispersion_ps_per_nm=tolerated)
        )
    curve = mode.penalties.dispersion_ps_per_nm if mode.penalties else ()
    return replace(mode, reach_km=None) if curve and mode.reach_km == dispersion_reach_km(curve[-1][0]) else mode


def asked_modes(modes: Sequence[Mode], library: Library, bands: Collection[str]) -> tuple[dict[str, Data], Data | None]:
    """By name, what a request says to ask for each mode. With it, the library of those that the user's lacks.

    GNPy takes a transceiver's range for the load. Two bands are both full, so there the range must span both.
    """
    own, asked, further = _modes_of(library), {}, []
    (kind,) = numbered(["wdm"], [name_of(each.get("type_variety")) for each in library.entries("Transceiver")])
    for mode, name in zip(modes, distinct_names([mode.name for mode in modes]), strict=True):
        transceiver, entry = own.get(_signal(mode), ({}, {}))
        low, high = (finite(inner(transceiver, "frequency").get(end)) or 0 for end in ("min", "max"))
        if entry and (len(bands) == 1 or low < BORDER_THZ * 1e12 < high):
            names = name_of(transceiver.get("type_variety")), name_of(entry.get("format"))
        else:
            names = kind, name
            stated = {key: value for key, value in entry.items() if key != "other_name"}
            further.append((plain_numbers(stated) or _entry(mode)) | {"format": name})
        spacing = finite(entry.get("min_spacing")) or giga(mode.width_ghz)
        asked[mode.name] = {"trx_type": names[0], "trx_mode": names[1], "spacing": float(spacing)}
    offered = [band for band in BANDS if band.name in bands]
    load = {
        "min": giga(1000 * min(band.low_thz for band in offered) + _EDGE_GHZ),
        "max": giga(1000 * max(band.high_thz for band in offered)),
    }
    return asked, {"Transceiver": [{"type_variety": kind, "frequency": load, "mode": further}]} if further else None


def _signal(mode: Mode) -> Mode:
    return replace(mode, cost=1.0, reach_km=None)


def _modes_of(library: Library) -> dict[Mode, tuple[Data, Data]]:
    """The transceiver and the entry of each. A library that serves only as the line need have no sound modes."""
    with suppress(InputError):
        catalogue = table_catalogue(library_table(library.content, library.name))
        entries = [(each, entry) for each in library.entries("Transceiver") for entry in objects(each, "mode")]
        if len(entries) == len(catalogue.modes):
            return dict(zip(map(_signal, catalogue.modes), entries, strict=True))
    return {}


def _entry(mode: Mode) -> Data:
    curves = zip(CURVES.values(), mode.penalties or Penalties(), strict=True)
    return {
        "baud_rate": giga(mode.gbaud or mode.width_ghz / (1 + ROLL_OFF)),
        "bit_rate": giga(mode.gbps),
        "OSNR": mode.osnr_db or 0,
        "tx_osnr": mode.tx_osnr_db,
        "roll_off": ROLL_OFF,
        "min_spacing": giga(mode.width_ghz),
        "cost": 1,
        "penalties": [{key: amount, "penalty_value": db} for key, curve in curves for amount, db in curve],
    }
