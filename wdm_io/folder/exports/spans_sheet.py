"""The workbook's sheet of spans. Its headings are those of a table of spans, so it can be given as one."""

import pyarrow as pa

from wdm_io.folder.exports.patch_list import DB, KM
from wdm_io.folder.exports.spreadsheet import Worksheet

_HEADINGS = {
    "link_id": "Link",
    "span": "Span",
    "length_km": "Length (km)",
    "loss_db": "Loss (dB)",
    "loss_db_per_km": "Loss (dB/km)",
    "loss_before_db": "Loss before (dB)",
    "loss_after_db": "Loss after (dB)",
    "fiber_type": "Fiber type",
    "noise_figure_db": "Noise figure (dB)",
    "stated": "Stated",
}
_OF_FIBER = {
    "dispersion_ps_per_nm_km": "Dispersion (ps/nm/km)",
    "effective_area_um2": "Effective area (um2)",
    "pmd_ps_per_sqrt_km": "PMD (ps/sqrt km)",
}


def spans_sheet(table: pa.Table) -> Worksheet:
    """`table` is that of spans.parquet."""
    headings = (_HEADINGS | _OF_FIBER).items()
    columns = {heading: table[name] for name, heading in headings if table[name].null_count < len(table)}
    formats = {heading: DB for heading in columns if heading.endswith("(dB)")}
    return Worksheet(
        "Spans", columns, formats | {"Length (km)": KM, "Loss (dB/km)": "0.000"}, unprinted=_OF_FIBER.values()
    )
