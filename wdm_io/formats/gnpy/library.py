"""The transceivers of GNPy's equipment library, as a table of modes."""

from typing import Any

from wdm_algos.errors import InputError
from wdm_algos.notes import Caution
from wdm_algos.optics.catalogues import PS_PER_NM_KM, dispersion_reach_km
from wdm_io.formats.attributes import finite, name_of
from wdm_io.formats.json_text import inner, objects
from wdm_io.formats.records import record_table
from wdm_io.raw.document import Data
from wdm_io.raw.table import Table
from wdm_io.raw.text import quoted, some
from wdm_io.raw.units import scaled
from wdm_io.raw.values import located

FORMAT = "GNPy equipment library"
WANTED_DB = "wanted_db"  # a further column: the library's margin, and the mode's worst penalties
# Each field, with GNPy's key and the factor from its unit.
_NUMBERS = {
    "gbps": ("bit_rate", 1e-9),
    "width_ghz": ("min_spacing", 1e-9),
    "gbaud": ("baud_rate", 1e-9),
    "osnr_db": ("OSNR", 1.0),
    "tx_osnr_db": ("tx_osnr", 1.0),
    "cost": ("cost", 1.0),
}
_OPTIONAL = ("tx_osnr", "cost")
_DISPERSION, _UNMODELLED = "chromatic_dispersion", ("pmd", "pdl")
# The band of the flexible grid, less the 100 GHz by which transceivers usually stop short of its edges.
_LOWEST_HZ, _HIGHEST_HZ = 191.4e12, 196.0e12


def library_table(library: Data, file: str) -> Table:
    margin = max((_number(each, "sys_margins") or 0 for each in objects(library, "SI")), default=0)
    records, doubts = [], dict[str, list[str]]()
    for transceiver in objects(library, "Transceiver"):
        kind = name_of(transceiver.get("type_variety"))
        for number, mode in enumerate(objects(transceiver, "mode"), 1):
            with located(file, f"transceiver {quoted(kind)}, mode {number}"):
                records.append({"transceiver": kind} | _record(mode, margin))
                for what in _unapplied(transceiver, mode):
                    doubts.setdefault(what, []).append(records[-1]["mode"])
    if not records:
        cause = "this is GNPy's equipment library, but no transceiver of it has a mode"
        raise InputError(cause, 'Give a "Transceiver" a list "mode".', file)
    table = record_table(records, file, FORMAT)
    table.notes.append(
        f"Only the transceivers of {file} are read. For amplifiers, see --noise-figure-db, --launch-dbm and --span-km."
    )
    if any(record["reach_km"] for record in records):
        table.notes.append(f"The most dispersion that a mode tolerates is its reach, at {PS_PER_NM_KM} ps/nm/km.")
    table.notes += [Caution(f"Not applied: {what}, in {file}: {some(names)}.") for what, names in doubts.items()]
    return table


def _record(mode: Data, margin: float) -> Data:
    if not (name := name_of(mode.get("format"))):
        raise InputError("it has no name", 'Give it a "format".')
    record: Data = {"mode": name}
    for field, (key, factor) in _NUMBERS.items():
        if (value := _number(mode, key)) is None and key not in _OPTIONAL:
            raise InputError(f'it has no "{key}"', "Give it one, as GNPy needs it too.")
        record[field] = value and scaled(value, factor)
    points = {impairment: _penalties(mode, impairment) for impairment in (_DISPERSION, *_UNMODELLED)}
    tolerated = max(points[_DISPERSION], default=None)
    record["reach_km"] = tolerated and dispersion_reach_km(tolerated)
    record[WANTED_DB] = round(margin + sum(max([0, *each.values()]) for each in points.values()), 6)
    # Thousands are never set off here, so 31.125 must not look as if they might be.
    return {field: f"{value:.17e}" if isinstance(value, float) else value for field, value in record.items()}


def _penalties(mode: Data, impairment: str) -> dict[float, float]:
    """The dB at each amount of this impairment."""
    points = ((_number(point, impairment), _number(point, "penalty_value")) for point in objects(mode, "penalties"))
    return {amount: db or 0.0 for amount, db in points if amount is not None}


def _unapplied(transceiver: Data, mode: Data) -> list[str]:
    lowest, highest = (_number(inner(transceiver, "frequency"), end) for end in ("min", "max"))
    found = {
        "limits on PMD and PDL": any(_penalties(mode, impairment) for impairment in _UNMODELLED),
        "an offset of power": _number(mode, "equalization_offset_db"),
        "limits on the received power": any(key.startswith("rx-") or key.startswith("rx_") for key in mode),
        "a tuning range that leaves out part of the band": (lowest or 0) > _LOWEST_HZ
        or (highest or 1e99) < _HIGHEST_HZ,
    }
    return [what for what, stated in found.items() if stated]


def _number(parent: Data, key: str) -> float | None:
    """YANG has decimals as strings, and [null] for null."""
    value: Any = parent.get(key)
    if value is None or value == [None]:
        return None
    if (number := finite(value)) is None:
        raise InputError(f'"{key}" is {quoted(value)}, which is no number', "Write a finite number.")
    return float(number)
