"""GNPy's line in a plan folder: the figures of each link as a table, and GNPy's files and answer as one archive."""

import io
import json
import zipfile
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from wdm_algos.model import Network
from wdm_algos.model.bands import BANDS
from wdm_algos.model.spans import Impairments, LinkFigures
from wdm_io.folder.summary import BrokenPlanError
from wdm_io.line_model.files import ANSWER, ARCHIVE, GnpyLine, json_bytes
from wdm_io.raw import limits
from wdm_io.storage.safe_read import intact
from wdm_io.storage.swap import checksum, is_plain_name

if TYPE_CHECKING:
    from wdm_io.folder.load import Stored

FIGURES = "link_figures"
_NUMBERS = (*Impairments._fields, *(f"ends_{name}" for name in Impairments._fields))


def line_files(network: Network) -> list[str]:
    return [f"{FIGURES}.parquet", ARCHIVE] if network.line_model else []


def figures_table(network: Network) -> pa.Table:
    """A row for each link, band and mode that can be used together. A link that no mode can use has one without."""
    rows = [
        (link.id, *term, *link.figures.impairments, *link.figures.at_ends)
        for link in network.links
        if link.figures
        for term in link.figures.terms or [(None, None, None)]
    ]
    kinds = dict.fromkeys(("link_id", "band", "mode"), pa.string()) | dict.fromkeys(("noise", *_NUMBERS), pa.float64())
    return pa.table(list(zip(*rows, strict=True)), pa.schema(kinds))


def write_archive(line: GnpyLine, path: Path) -> None:
    rest = {each.name: getattr(line, each.name) for each in fields(line) if each.name != "files"}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (line.files | {ANSWER: json_bytes(rest)}).items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)  # without a date, so always the same


def with_stored_line(network: Network, table: "Stored", folder: Path, summary: dict[str, Any]) -> Network:
    link = table.codes("link_id", [each.id for each in network.links]).tolist()
    table.codes("band", ["", *(band.name for band in BANDS)], empty="")
    names = (table.optional(name, pa.string()) for name in ("band", "mode"))
    for name in _NUMBERS:
        table.column(name, pa.float64())
    numbers = [table.limits(name, pa.float64(), 0) for name in _NUMBERS]
    table.column("noise", pa.float64(), required=False)
    terms: list[list[Any]] = [[] for _ in network.links]
    impairments: dict[int, list[float]] = {}
    rows = zip(link, *names, table.limits("noise", pa.float64(), 0), *numbers, strict=True)
    for row, (at, band, mode, noise, *own) in enumerate(rows):
        if impairments.setdefault(at, own) != own:
            raise table.fault("its dispersion, PMD or PDL differs from that in the link's first row", row)
        terms[at] += [(band, mode, noise)] if None not in (band, mode, noise) else []
    if len(impairments) < len(network.links):
        raise table.fault("it lacks a link")
    figures = (
        LinkFigures(tuple(terms[at]), Impairments(*own[:3]), Impairments(*own[3:]))
        for at, own in sorted(impairments.items())
    )
    links = tuple(replace(each, figures=own) for each, own in zip(network.links, figures, strict=True))
    return replace(network, links=links, line_model=_read_archive(folder / ARCHIVE, summary))


def _read_archive(path: Path, summary: dict[str, Any]) -> GnpyLine:
    try:
        if checksum(intact(path)) != summary["checksums"][ARCHIVE]:
            raise ValueError
        with zipfile.ZipFile(io.BytesIO(intact(path).read_bytes())) as archive:
            limits.FILE_BYTES.check(sum(each.file_size for each in archive.infolist()), str(path))
            files = {name: archive.read(name) for name in filter(is_plain_name, archive.namelist())}
        rest = json.loads(files.pop(ANSWER))
        return GnpyLine(files, **rest)
    except (OSError, ValueError, KeyError, TypeError, zipfile.BadZipFile):
        raise BrokenPlanError("the file is missing, or was changed", "Write the plan again.", str(path)) from None
