"""GNPy's sheet of services."""

from wdm_io.formats.attributes import finite
from wdm_io.formats.gnpy import requests
from wdm_io.formats.gnpy.rows import header_with, records, skipped_rows
from wdm_io.formats.workbook.sheets import Sheet
from wdm_io.raw.field_names import key_of
from wdm_io.raw.table import Table
from wdm_io.raw.text import join_names
from wdm_io.raw.values import truth

_UNAPPLIED = {
    "systemspacing": requests.SPACING,
    "systeminputpowerdbm": requests.POWER,
    "systemnbofchannels": requests.CHANNELS,
}
_DISJOINT = "routingdisjointfrom"
_TELLING = ("trxtype", "pathbandwidth", "routingpath", _DISJOINT)
_APPLIED = ("routeid", "source", "destination", "pathbandwidth", "routingpath", "routingisloose")


def header_of(sheet: Sheet) -> int | None:
    header = header_with(sheet, "routeid", "source", "destination")
    return header if header is not None and set(_TELLING) & set(map(key_of, sheet.rows[header])) else None


def read_sheet(sheet: Sheet, file: str) -> Table | None:
    """None unless the sheet is GNPy's. Columns that GNPy does not have, such as protection, stay in the table."""
    if (header := header_of(sheet)) is None:
        return None
    found = []
    for number, row in records(sheet, header, "routeid"):
        name, source, target, gbps, path, loose = (row.pop(key).first if key in row else "" for key in _APPLIED)
        kind, mode = (row.pop(key).first if key in row else "" for key in ("trxtype", "mode"))
        unapplied = [constraint for key, constraint in _UNAPPLIED.items() if key in row and row.pop(key).first]
        hops, rivals = _listed(path), _listed(row.pop(_DISJOINT).first if _DISJOINT in row else "")
        gbps, further = "" if finite(gbps) == 0 else gbps, {column.name: column.first for column in row.values()}
        if rivals:
            further["diverse_from"] = ";".join(filter(None, (further.get("diverse_from"), join_names(rivals))))
        found.append(
            requests.PathRequest(
                name, source, target, gbps, hops, truth(loose) is not False, unapplied, number, further, kind, mode
            )
        )
    table = requests.requests_table(found, file)
    table.left_unread += skipped_rows(sheet, header, "routeid", file)
    return table


def _listed(text: str) -> list[str]:
    return list(filter(None, map(str.strip, text.split("|"))))
