"""The folder of a study. A run's plan folder is named after all that decides it, which is how a study resumes."""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from converters.report import REPORT
from converters.study import PAGE, RESULTS, RUNS
from converters.study.grid import Inputs, Run, value_text
from wdm_algos import __version__
from wdm_algos.errors import InputError
from wdm_io.folder.overview import check_overview
from wdm_io.folder.summary import listed_files, read_summary
from wdm_io.folder.write import check_folder, rescue_edited
from wdm_io.line_model.files import library_in
from wdm_io.line_model.process import find_gnpy
from wdm_io.raw.files import read_bytes
from wdm_io.raw.reading import AS_WRITTEN, Reading
from wdm_io.storage.safe_read import intact, recover
from wdm_io.storage.safe_write import staging

_KEY_LENGTH = 12
_LONGEST_NAME = 80
_RUN_FOLDER = re.compile(rf".*-([0-9a-f]{{{_KEY_LENGTH}}})")


def check_study_folder(folder: Path, inputs: list[Path]) -> None:
    """Refuse, before anything runs, a folder in which writing would fail or do harm."""
    for each in (folder, folder / RUNS):
        check_folder(each, names=())
    check_overview([folder / RESULTS, folder / PAGE], inputs, "study", "study")


def inputs_digest(inputs: Inputs, reading: Reading = AS_WRITTEN) -> str:
    """Of the files' names and contents, not their dates or places, so that a study can be moved or checked out."""
    digest = hashlib.sha256(str(inputs.drop_missing).encode())
    if reading.column or reading.twins:
        digest.update(ascii((reading.column, reading.twins)).encode())
    # The links of a plan folder are read with the nodes beside them.
    beside = inputs.network.parent / "nodes.parquet"
    nodes = beside if inputs.network.name.endswith("links.parquet") and intact(beside).is_file() else None
    given = (inputs.network, inputs.services, inputs.keep, nodes, reading.node_table, inputs.equipment, inputs.lit)
    further = (reading.span_table, inputs.line_library, inputs.sim_params, inputs.prices, inputs.systems)
    for role, path in enumerate((*given, *further)):
        if path is None:
            continue
        for file in _files_in(path) if path.is_dir() else [path]:
            digest.update(ascii((role, file.name)).encode() + hashlib.sha256(read_bytes(file)).digest())
    if (library := inputs.line_library or inputs.equipment) and library.is_file():
        digest.update(_line_model(library))
    return digest.hexdigest()


def _line_model(file: Path) -> bytes:
    """Where a library states amplifiers, a plan also depends on the files that it names, and on which GNPy there is."""
    with suppress(InputError):  # the runs will say so
        if b'"Edfa"' in (data := read_bytes(file)) and (library := library_in(data, str(file), file.parent)):
            return ascii((library.files, (gnpy := find_gnpy()) and gnpy.version)).encode()
    return b""


def _files_in(folder: Path) -> list[Path]:
    """Without what a writer has hidden there."""
    recover(folder)
    files = filter(Path.is_file, folder.rglob("*"))
    return sorted(
        file for file in files if not any(part.startswith(".wdm-") for part in file.relative_to(folder).parts)
    )


def run_key(run: Run, digest_of_inputs: str) -> str:
    # Another version may read the same files differently.
    decisive = json.dumps(
        [__version__, digest_of_inputs, run.options.stated(), run.traffic, run.code and run.code.digest]
    )
    return hashlib.sha256(decisive.encode()).hexdigest()[:_KEY_LENGTH]


class Store:
    """The plan folders under runs/, by their keys."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        matches = (_RUN_FOLDER.fullmatch(path.name) for path in sorted((folder / RUNS).glob("*/")))
        self.places = {match[1]: f"{RUNS}/{match[0]}" for match in matches if match}

    def summary(self, key: str, with_report: bool = False) -> dict[str, Any] | None:
        """That of the key's plan, if it is all there."""
        if key not in self.places:
            return None
        folder = self.folder / self.places[key]
        try:
            summary = read_summary(folder)
            names = listed_files(summary)
            whole = names and all(intact(folder / name).stat().st_size for name in names)
        except (InputError, OSError):
            return None
        return summary if whole and (REPORT in names or not with_report) else None

    def add(self, key: str, run: Run, files: dict[str, bytes]) -> None:
        words = " ".join([run.case, *map(value_text, run.point.values())])
        name = "-".join(re.findall(r"[A-Za-z0-9_]+(?:\.\d+)?", words))[:_LONGEST_NAME] or "run"
        folder = self.folder / self.places.setdefault(key, f"{RUNS}/{name}-{key}")
        with staging(folder, [REPORT]) as new:
            rescue_edited(folder, new)
            for file, data in files.items():
                (new / Path(file).name).write_bytes(data)
