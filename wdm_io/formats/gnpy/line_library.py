"""What GNPy's equipment library says of spans: its fiber types, its noise figures, and its defaults for a fiber."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from wdm_algos.errors import InputError
from wdm_io.formats.attributes import finite, name_of
from wdm_io.formats.json_text import objects
from wdm_io.raw.document import Data
from wdm_io.raw.text import quoted
from wdm_io.raw.values import located

# The nonlinear coefficient times the effective area, in m/W, at 1550 nm.
_GAMMA_AREA = 2 * math.pi * 2.6e-20 / 1550e-9
_SHORTEST_KM = 50.0  # GNPy cuts no fiber into less


class LineLibrary(NamedTuple):
    fiber_types: Mapping[str, Mapping[str, float]] = {}  # by name: the figures that it states
    noise_figures_db: Mapping[str, float] = {}  # of the amplifiers that have one at any gain
    con_in_db: float = 0.0
    con_out_db: float = 0.0
    ageing_db: float = 0.0  # of each span
    longest_km: float | None = None


NO_LIBRARY = LineLibrary()


def line_library(library: Data, file: str) -> LineLibrary:
    with located(file):
        fibers = {
            name: _fiber_type(name, entry)
            for entry in (*objects(library, "RamanFiber"), *objects(library, "Fiber"))
            if (name := name_of(entry.get("type_variety")))
        }
        flat = [each for each in objects(library, "Edfa") if name_of(each.get("type_def")).endswith("fixed_gain")]
        span = next(iter(objects(library, "Span")), {})
    figures = {name_of(each.get("type_variety")): finite(each.get("nf0")) for each in flat}
    with located(file, "Span"):
        con_in, con_out, ageing = (_number(span, key, 0, 100) or 0.0 for key in ("con_in", "con_out", "EOL"))
        longest = _number(span, "max_length", 0, math.inf)
    if longest is not None:
        longest = max(
            longest / (1000 if name_of(span.get("length_units")).rpartition(":")[2] == "m" else 1), _SHORTEST_KM
        )
    usable = {name: float(db) for name, db in figures.items() if name and db is not None and -5 <= db <= 20}
    return LineLibrary(fibers, usable, con_in, con_out, ageing, longest)


def _fiber_type(name: str, entry: Data) -> dict[str, float]:
    """Of dispersions by frequency the least counts, and a fiber without any counts as one of 0.1 ps/nm/km."""
    with located("", f"fiber {quoted(name)}"):
        dispersion = _number(entry, "dispersion", -3e-4, 3e-4)
        area, gamma = _number(entry, "effective_area", 5e-12, 5e-9), _number(entry, "gamma", 2.2e-5, 2e-2)
        pmd = _number(entry, "pmd_coef", 0, 3e-12)
    listed = entry.get("dispersion_per_frequency")
    listed = listed.get("value") if isinstance(listed, dict) else listed
    values = (
        [each.get("dispersion") if isinstance(each, dict) else each for each in listed]
        if isinstance(listed, list)
        else []
    )
    sizes = [abs(each) for each in map(finite, values or [dispersion]) if each is not None]
    area = area or (gamma and _GAMMA_AREA / gamma)
    figures = {
        "dispersion_ps_per_nm_km": min(max(round(min(sizes) * 1e6, 4), 0.1), 300.0) if sizes else None,
        "effective_area_um2": area and round(area * 1e12, 2),
        "pmd_ps_per_sqrt_km": pmd and round(pmd * 1e12 * math.sqrt(1000), 4),
    }
    return {field: value for field, value in figures.items() if value is not None}


def _number(entry: Data, key: str, least: float, most: float) -> float | None:
    if (value := entry.get(key)) in (None, [None]):
        return None
    if (number := finite(value)) is None or not least <= number <= most:
        raise InputError(f'"{key}" is {quoted(value)}', f"Give a number from {least:g} to {most:g}, in GNPy's units.")
    return float(number)
