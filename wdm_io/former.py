"""Calls of earlier releases that the readers no longer make. `wdm_algos.moved` leads their old paths here."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from wdm_algos.errors import InputError
from wdm_algos.model import Array, Network
from wdm_algos.notes import Caution
from wdm_io.formats.workbook.sheets import Merge, Sheet, TextCount, counted_sheet
from wdm_io.raw.doubtful_names import passed_over, read_forgivingly
from wdm_io.raw.field_names import Choices, Fields
from wdm_io.raw.table import Column
from wdm_io.raw.text import quoted
from wdm_io.services.widths import slots_or_ghz

T = TypeVar("T")


def forgiving(
    read: Callable[[Choices], T], names: Sequence[str], fields: Fields, chosen: Choices, notes: list[str]
) -> tuple[T, Choices]:
    result, choices, warnings = read_forgivingly(read, names, lambda _: (), fields, chosen, notes)
    notes += map(Caution, warnings.values())
    return result, choices


def doubt_guesses(names: Sequence[str], fields: Fields, chosen: Choices, file: str) -> list[Caution]:
    return list(map(Caution, dict.fromkeys(passed_over(names, fields, chosen, file).values())))


def doubt_lookalikes(found: dict[str, str], file: str) -> list[Caution]:
    return [Caution(f"{quoted(name)} in {file} was ignored. It looks like the {found[name]}.") for name in found]


def doubt_losses(network: Network) -> list[Caution]:
    names = dict.fromkeys(name for link in network.links if link.loss_db_per_km is None for name in link.attributes)
    losses = (name for name in names if re.search(r"(?i)loss|attenuation|dämpfung|(?<![a-z])(att|db)(?![a-z])", name))
    return [Caution(f"The links' {quoted(name)} was ignored.") for name in losses]


def sheet_of(name: str, cells: Iterable[Iterable[object]], merges: Iterable[Merge] | None, file: str) -> Sheet:
    return counted_sheet(name, cells, merges, TextCount(0, file))


def widths_in(column: Column) -> Array | None:
    widths = slots_or_ghz(column)
    if widths.get("width_ghz") is not None:
        raise InputError(f"{quoted(column.name)} is in GHz", "Read it with slots_or_ghz.")
    return widths["slots"]
