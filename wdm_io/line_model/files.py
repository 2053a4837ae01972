"""The files that go to GNPy, and what it answered. A plan keeps both, and so needs GNPy no more."""

import json
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from wdm_algos.errors import InputError
from wdm_io.formats.attributes import finite, name_of
from wdm_io.formats.gnpy.json_forms import part_for_gnpy
from wdm_io.formats.gnpy.line_library import LineLibrary, line_library
from wdm_io.formats.json_text import objects
from wdm_io.formats.source import Source
from wdm_io.raw.document import Data
from wdm_io.raw.files import read_bytes
from wdm_io.raw.values import located
from wdm_io.storage.swap import is_plain_name

TOPOLOGIES = ("topology.json", "topology.xls", "topology.xlsx")
LIBRARY, MODES, SIM_PARAMS = "equipment.json", "modes.json", "sim-params.json"
ARCHIVE, ANSWER = "gnpy-line.zip", "answer.json"  # in a plan folder, and in that archive
_ROLES = {"topology": TOPOLOGIES, "library": (LIBRARY,), "modes": (MODES,), "sim_params": (SIM_PARAMS,)}
_TAKEN = ("requests-", "response-", "question.json", ANSWER, *TOPOLOGIES, LIBRARY, MODES, SIM_PARAMS)
_SIM_SECTIONS = ("raman_params", "nli_params")
RAMAN_ON = {
    "raman_params": {"flag": True, "result_spatial_resolution": 10e3, "solver_spatial_resolution": 10e3},
    "nli_params": {"method": "gn_model_analytic"},
}


class Library(NamedTuple):
    """GNPy's equipment library."""

    name: str
    content: Data
    files: dict[str, bytes]  # itself, and the amplifier models that it names

    def entries(self, section: str) -> list[Data]:
        with located(self.name):
            return objects(self.content, section)

    @property
    def spans(self) -> LineLibrary:
        return line_library(self.content, self.name)


@dataclass(frozen=True, eq=False)
class GnpyLine:
    """It stands in `Network.line_model`."""

    files: dict[str, bytes] = field(repr=False)
    library: str  # the names that the user knows
    topology: str | None  # None where the network was exported for GNPy
    sim_params: str | None
    span_km: float  # by which fibers without stated amplifiers were cut
    modes: dict[str, Data] = field(repr=False)  # by a mode's name: how a request asks for it
    answer: Data = field(repr=False)  # of `in_gnpy.py`
    # By a link's id, for the way from its source and the way back: the ROADM and the first element of each line.
    ways: dict[str, list[list[list[str]]]] = field(repr=False)

    @property
    def own_library(self) -> Library:
        content = part_for_gnpy(Source(self.files[LIBRARY], self.library, "modes"), "equipment")[0]
        names = (LIBRARY, *files_by_role(self.files)["configs"])
        return Library(self.library, content, {name: self.files[name] for name in names})

    @property
    def description(self) -> str:
        files = {"topology": self.topology, "library": self.library, "simulation parameters": self.sim_params}
        named = [f"the {what} {Path(file).name}" for what, file in files.items() if file]
        named += ["Raman scattering"] * (SIM_PARAMS in self.files and not self.sim_params)
        return f"GNPy {self.answer['version']}, with {' and '.join(filter(None, (', '.join(named[:-1]), named[-1])))}"

    def lines_by_link(self) -> dict[str, list[list[Data]]]:
        lines = {(line["source"], line["first"]): line for line in self.answer["lines"]}
        return {
            link: [[lines[roadm, first] for roadm, first in way] for way in ways] for link, ways in self.ways.items()
        }


def files_by_role(files: Collection[str]) -> dict[str, list[str]]:
    roles = {role: [name for name in names if name in files] for role, names in _ROLES.items()}
    return roles | {"configs": sorted(name for name in files if not name.startswith(_TAKEN))}


def library_in(data: bytes, file: str, beside: Path | None = None) -> Library | None:
    """None unless it states amplifiers. GNPy knows the files of their models by name, and they lie `beside` it."""
    content, text = part_for_gnpy(Source(data, file, "modes"), "equipment")
    library = Library(file, content, {LIBRARY: text})
    for amplifier in library.entries("Edfa") if beside else ():
        for name in (name_of(amplifier.get(f"{kind}_config_from_json")) for kind in ("advanced", "default")):
            is_usable = is_plain_name(name) and name.endswith(".json") and not name.startswith(_TAKEN)
            if beside and is_usable and len(name) < 200 and (beside / name).is_file():
                library.files[name] = read_bytes(beside / name)
    return library if library.entries("Edfa") else None


def read_library(path: Path) -> Library:
    if not (library := library_in(read_bytes(path), str(path), path.parent)):
        cure = 'Give --line-library GNPy\'s equipment library, which lists amplifiers under "Edfa".'
        raise InputError("it states no amplifiers", cure, str(path))
    return library


def read_sim_params(path: Path) -> bytes:
    """In the one form that GNPy reads. It would take any other, and apply nothing of it."""
    top = Source(read_bytes(path), str(path), "modes").json
    if len(top) == 1 and isinstance(inside := next(iter(top.values())), dict) and ":" in next(iter(top)):
        top = plain_numbers(inside)
    if not top or not all(key in _SIM_SECTIONS and isinstance(value, dict) for key, value in top.items()):
        cure = 'Give --sim-params a JSON object with only "raman_params" and "nli_params".'
        raise InputError("these are not GNPy's simulation parameters", cure, str(path))
    return json_bytes(top)


def plain_numbers(data: Data) -> Data:
    """YANG has decimals as strings, and [null] for null."""

    def plain(value: object) -> object:
        if isinstance(value, list):
            return None if value == [None] else list(map(plain, value))
        if isinstance(value, str):
            return value.rpartition(":")[2] if (number := finite(value)) is None else float(number)
        return plain_numbers(value) if isinstance(value, dict) else value

    return {key: plain(value) for key, value in data.items()}


def json_bytes(content: Data) -> bytes:
    return json.dumps(content, ensure_ascii=False, indent=1).encode() + b"\n"
