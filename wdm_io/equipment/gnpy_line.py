"""wdm's own line system in the terms of GNPy's library, and what another library states beyond it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from wdm_algos.model import Options
from wdm_algos.optics import span_noise
from wdm_algos.optics.catalogues import PS_PER_NM_KM
from wdm_io.formats.gnpy.library import statements
from wdm_io.raw.document import Data
from wdm_io.raw.ledger import Unread

FIBER_TYPE = "SSMF"
_MOST_KEYS_NAMED = 3


def own_line(options: Options) -> dict[str, Data]:
    """The keys of each section that decide on a GSNR."""
    return {
        "Edfa": {"type_def": "fixed_gain", "nf0": options.noise_figure_db, "gain_min": 0},
        "Fiber": {"dispersion": round(PS_PER_NM_KM * 1e-6, 8), "effective_area": 83e-12},
        "Span": {
            "power_mode": True,
            "delta_power_range_db": [0, 0, 0.5],
            "max_length": options.span_km,
            "length_units": "km",
            "padding": span_noise.LEAST_SPAN_LOSS_DB,
            **dict.fromkeys(("EOL", "con_in", "con_out"), 0),
        },
        "Roadm": {
            "target_psd_out_mWperGHz": 10 ** (span_noise.ROADM_DBM / 10) / (span_noise.REFERENCE_BAUD / 1e9),
            "add_drop_osnr": options.add_drop_osnr_db,
            "pmd": 0,
            "pdl": 0,
        },
        "SI": {"baud_rate": span_noise.REFERENCE_BAUD, "power_dbm": options.launch_dbm},
    }


def beyond_own_line(unread: Iterable[Unread], options: Options) -> Iterator[Unread]:
    """The entries, but for the sections of a library that agree with the plan's own line, and so are applied."""
    line = own_line(options)
    for entry in unread:
        if entry.of != "network" or entry.name not in line:
            yield entry
            continue
        own = set(statements(line[entry.name]))
        keys = dict.fromkeys(text.partition("=")[0] for text in entry.values if text not in own)
        if len(keys) > _MOST_KEYS_NAMED:
            yield entry
        else:
            yield from (replace(entry, name=f"{entry.name}.{key}") for key in keys)
