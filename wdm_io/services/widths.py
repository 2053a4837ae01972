"""The slots of each service: from its row, from an earlier plan, or else from `--slots`."""

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model import Array, Network, Options, Services
from wdm_algos.model.options import MAX_WAVELENGTHS
from wdm_algos.notes import Caution
from wdm_io.raw.table import Column
from wdm_io.raw.text import counted, quoted
from wdm_io.raw.values import whole
from wdm_io.services.orders import OPEN


def widths_in(column: Column) -> Array | None:
    """`OPEN` where a cell is empty, and None if all are."""

    def width(text: str) -> int:
        if (slots := whole(text, column.name, 1)) > MAX_WAVELENGTHS:
            cure = f"Give a number of slots, at most {MAX_WAVELENGTHS:,}."
            raise InputError(f"{column.name} is {quoted(text)}, more than any fiber can have", cure)
        return slots

    slots = column.parsed(width, OPEN, np.int32)
    return None if (slots == OPEN).all() else slots


def stated_widths(services: Services) -> Array:
    """Of services that are not settled yet."""
    return np.full(len(services), OPEN, np.int32) if services.slots is None else services.slots


def unless_single(slots: Array) -> Array | None:
    return None if (slots == 1).all() else slots


def settled_widths(services: Services, options: Options, notes: list[str]) -> Array | None:
    slots = stated_widths(services)
    unstated = int(np.count_nonzero(slots == OPEN))
    if options.slots > 1 and not unstated:
        notes.append(Caution("--slots has no effect, since every service states its slots or is kept."))
    if options.slots == 1 and unstated and options.grid == "flex":
        what = f"One slot of {options.spacing_ghz:g} GHz each for {counted(unstated, 'service')} with no stated slots"
        notes.append(f"{what}: see --slots.")
    return unless_single(np.where(slots == OPEN, options.slots, slots).astype(np.int32))


def doubt_widths(network: Network, services: Services, options: Options) -> list[Caution]:
    """`network` is the input. Its links can be turned into another grid, but a service's slots have no unit."""
    finest = min((link.spacing_ghz for link in network.links if link.spacing_ghz), default=options.spacing_ghz)
    if services.widest == 1 or options.grid == "flex" or finest >= options.spacing_ghz:
        return []
    what = f"Links count in steps of {finest:g} GHz, but each of a service's slots is {options.spacing_ghz:g} GHz here"
    return [Caution(f"{what}. Is --grid flex missing?")]


def refuse_blocks(services: Services, planner: str) -> None:
    for service in np.flatnonzero(services.widths > 1)[:1].tolist():
        cause = f"slots is {services.widths[service]}, but {planner} gives each lightpath one wavelength"
        raise services.error(service, cause, "Use wdm plan, or leave that column unread with --column none=NAME.")
