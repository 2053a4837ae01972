"""Kinds of file that are not read, each named with what to do about it."""

import re

from wdm_algos.errors import InputError
from wdm_io.formats.catalog import format_names
from wdm_io.formats.source import Source
from wdm_io.raw.text import some

_ANY = f"Give {format_names()}."
_UNPACK, _AS_GRAPH = "Unpack it first.", "Export it as GraphML, GEXF or GML."
_AS_TABLE, _AS_BOOK = "Save the table as CSV or Parquet.", "Save it as XLSX."
_AS_SPANS = "Export the cables as GeoJSON."

_BY_START = {
    rb"\x1f\x8b": ("compressed with gzip", _UNPACK),
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ]": ("a packed archive", _UNPACK),
    rb"%PDF": ("a PDF", _ANY),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": ("a picture", _ANY),
    rb"ARROW1": ("an Arrow (Feather) file", "Save it as Parquet."),
    rb"SQLite format 3": ("an SQLite database or a GeoPackage", "Export the table as CSV, or the cables as GeoJSON."),
    rb"\0\0\x27\x0a": ("a shapefile", _AS_SPANS),
    rb"MATLAB \d": ("a MATLAB file", _AS_TABLE),
    rb"\x89HDF": ("an HDF5 file", _AS_TABLE),
    rb"\x93NUMPY": ("a NumPy array", _AS_TABLE),
    rb"\x80[\x02-\x05]": ("a Python pickle", "Write the graph as GraphML, or the table as CSV."),
}
_BY_MEMBER = {
    "xl/workbook.bin": ("a binary Excel workbook (XLSB)", _AS_BOOK),
    "word/document.xml": ("a Word document", _AS_TABLE),
    "ppt/presentation.xml": ("a PowerPoint presentation", _ANY),
    "doc.kml": ("a KMZ map", _AS_SPANS),
    "project_xml": ("a Gephi project", _AS_GRAPH),
    "index/document.iwa": ("a Numbers or Pages document", _AS_BOOK),
}
_COMMENTS = r"(?:(?:%|#|//)[^\r\n]*+\s*+|/\*(?:[^*]|\*(?!/))*+\*/\s*+)*+"
_BY_HEAD = {
    r"<!doctype html|<html": ("a web page", "If it shows the file that you want, download the raw file."),
    r"version https://git-lfs": ("a Git LFS pointer", "Fetch the file itself with git lfs pull."),
    r"%%MatrixMarket": ("a Matrix Market file", "Save its entries as an edge list."),
    _COMMENTS + r"\*(?:vertices|network)\b": ("a Pajek network", _AS_GRAPH),
    _COMMENTS + r'(?:strict\s+)?(?:di)?graph\s*+(?:"[^"]*+"|\w*+)\s*+\{': ("a Graphviz (DOT) graph", _AS_GRAPH),
    r"```": ("text within a code fence", "Remove the lines of backticks."),
    r"(?://[^\r\n]*+\s*+)++\{": ("JSON with comments", "Remove the lines that begin with //."),
    r"nodedef>": ("a GDF graph", _AS_GRAPH),
    r"\(tlp\b": ("a Tulip graph", _AS_GRAPH),
    r"Topology: \( *\d+ Nodes": ("a BRITE topology", "Save its edges as an edge list."),
    _COMMENTS + r"(?:---\s+)?[\w-]++:[ \t]*+[\r\n]\s*+(?:- |[\w-]++:\s)": ("YAML", _ANY),
}
_BY_ROOT = {
    "kml": ("a KML map", _AS_SPANS),
    "osm": ("an OpenStreetMap extract", _AS_SPANS),
    "FeatureCollection": ("Geography Markup Language, not the GML of graphs", _AS_SPANS),
    "svg": ("a picture", _ANY),
    "mxfile": ("a draw.io diagram", _ANY),
    "graph": ("an XGMML graph", _AS_GRAPH),
    "Workbook": ("an Excel 2003 XML workbook", _AS_BOOK),
    "document": ("a flat OpenDocument file", "Save it as ODS."),
    "solution": ("an SNDlib solution", "Give the network that it belongs to."),
}
_BY_KEY = {
    "response responses": ("a response of GNPy", "Give its topology, or its services."),
    "format_version": ("the summary of a plan", "Give the plan's network.graphml or services.parquet."),
    "adjacency": ("NetworkX's adjacency JSON", "Write it with node_link_data."),
    "arcs": ("TopoJSON", _AS_SPANS),
    "networks": ("a package of networks without spans", "Give the file that has the spans."),
}


def refuse_foreign(source: Source) -> None:
    """Name a kind that a reader would take for a damaged file of its own."""
    kinds = [kind for start, kind in _BY_START.items() if re.match(start, source.data, re.DOTALL)]
    kinds += [kind for member, kind in _BY_MEMBER.items() if member in source.members]
    kinds += [kind for start, kind in _BY_HEAD.items() if re.match(start, source.head, re.IGNORECASE)]
    if source.members and not {"xl/workbook.xml", "content.xml"} & set(source.members):
        kinds.append(("a ZIP archive", _UNPACK))
    if kinds:
        raise _named(source, *kinds[0])


def unrecognized(source: Source) -> InputError:
    """The error for a file that no format took."""
    if source.is_xml:
        return _named(source, *_BY_ROOT.get(source.root_name, (f"XML with the root <{source.root_name}>", _ANY)))
    if not source.is_json:
        return InputError("the file is empty", "Save or copy it again.", source.file)
    keys = [key.rpartition(":")[2] for key in source.json]
    for telling, kind in _BY_KEY.items():
        if set(telling.split()) & set(keys):
            return _named(source, *kind)
    if not keys:
        return _named(source, "a JSON list, or an empty object", _AS_TABLE)
    return _named(source, f"JSON with the keys {some(keys)}", _ANY)


def _named(source: Source, what: str, cure: str) -> InputError:
    return InputError(f"this is {what}, which wdm does not read", cure, source.file)
