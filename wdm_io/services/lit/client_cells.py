"""The column in which an inventory lists the clients of each service, and what its cells say."""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from wdm_algos.errors import InputError
from wdm_io.raw.field_names import SERVICE_COLUMNS, UNREAD, candidates
from wdm_io.raw.lists import bracketed
from wdm_io.raw.signals import Batch, batches_in
from wdm_io.raw.table import Column, Table
from wdm_io.raw.text import quoted, split_names
from wdm_io.raw.units import TRAFFIC, key_of
from wdm_io.raw.values import is_missing, measure
from wdm_io.services.client_cells import GBPS_RANGE
from wdm_io.services.lit.columns import as_column

# Not "Client interface" or "Client rate": those say what the ports take, and not how many of them are in use.
_HEADING = "(carried)?clients?(signals?|ids?|circuits?|services?|list|carried)?|tributar(y|ies)|tribs|carries"
_NONE = ("none", "empty", "spare", "unused", "free", "no clients", "0")
_BETWEEN = re.compile(r"[+&|\r\n]|(?<!\d),|,(?!\d+ ?[gG])")


class Entry(NamedTuple):
    """So many clients of one signal, or those of a name, or one that has both."""

    name: str | None
    batch: Batch | None


def clients_column(table: Table) -> Column | None:
    """Without a signal in it, "Client" is taken to name customers, and "Clients" with bare numbers to count."""
    if chosen := candidates(table.names, SERVICE_COLUMNS, table.chosen).get("client"):
        return as_column(table, chosen[0].name)
    dismissed = {key_of(choice.name) for choice in table.chosen if choice.field == UNREAD}
    for name in table.others(SERVICE_COLUMNS):
        if re.fullmatch(_HEADING, key := key_of(name)) and key not in dismissed:
            column = as_column(table, name)
            texts = [text for text in column.distinct if not is_missing(text)]
            may_be_ids = key.endswith("ids") or (key.endswith("s") and not all(map(str.isdigit, texts)))
            if texts and (may_be_ids or any(map(_has_signal, texts))):
                return column
    return None


def entries_in(text: str, names: Container[str]) -> list[Entry]:
    """Raises an error at the first part that is neither a signal nor one of the `names` of clients."""
    if text not in names and text.casefold() in _NONE:
        return []
    return [_entry(part, names) for part in list(_parts(text, names)) or [text]]


def names_in(text: str | None, names: Container[str]) -> list[str]:
    """Those that a cell has, even if it cannot be read as a whole."""
    found = (part if part in names else re.split("[(:=]", part)[0].strip() for part in _parts(text or "", names))
    return [name for name in found if name in names]


def _parts(text: str, names: Container[str]) -> Iterator[str]:
    for part in [text] if text in names else bracketed(text) or split_names(text):
        for piece in [part] if part.strip() in names else _BETWEEN.split(part):
            words = piece.split()
            yield from words if all(word in names for word in words) else [piece.strip()]


def _entry(part: str, names: Container[str]) -> Entry:
    if part in names:
        return Entry(part, None)
    if batch := _batch(part):
        return Entry(None, batch)
    for mark in "(:=":
        name, _, signal = part.removesuffix(")" * (mark == "(")).rpartition(mark)
        if name.strip() and (batch := _batch(signal)):
            return Entry(name.strip(), batch)
    raise InputError(f"{quoted(part)} is neither a signal nor the id of a client")


def _batch(text: str) -> Batch | None:
    def rate(text: str) -> float:
        return measure(text, "", TRAFFIC, None)

    try:
        found = batches_in(text, rate, True) if re.search(r"(?i)g|[a-z]{2}", text) else None
    except InputError:
        return None
    return found[0] if found and len(found) == 1 and found[0].signal.gbps >= GBPS_RANGE[0] else None


def _has_signal(text: str) -> bool:
    """A column of customers may hold "GE", "5G" or "ACME (10GE)"."""
    try:
        batches = [batch for name, batch in entries_in(text, ()) if batch and not name]
    except InputError:
        return False
    return any(signal.name or count > 1 for count, signal in batches) and any(map(str.isdigit, text))
