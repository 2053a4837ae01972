"""Which columns of a table of services state clients. No heading can tell, since "Client" may name customers."""

import re
from collections import Counter

import pyarrow.compute as pc

from wdm_algos.errors import InputError
from wdm_io.raw.doubtful_names import column_option
from wdm_io.raw.field_names import CHOSEN, SERVICE_COLUMNS, UNREAD, Choice, Choices, candidates, lists_planned_clients
from wdm_io.raw.signals import ETHERNET, Signal, batches_in, resembles_signal, signal_named
from wdm_io.raw.table import Table
from wdm_io.raw.text import quoted
from wdm_io.raw.units import TRAFFIC, key_of
from wdm_io.raw.values import is_missing, measure

_KIND = "(type|typ|kind|rate|speed|format)?"
# The likeliest first. Under the first a cell may be a bare number, under the second "100G", and else only a name.
_HEADINGS = (
    f"clients?(side)?(signal|interface|if|port|service|protocol)?{_KIND}",
    f"(customer|user|access|handoff|uni)?(interface|signal|port|payload|protocol|handoff|schnittstelle){_KIND}"
    "|(service|circuit|demand|traffic|connection|product)(type|kind|interface|signal)|typeof(service|circuit|client)",
    "(service|circuit)?(type|typ|rate|speed|capacity|size)|service|product|dienst|technology",
)
_COUNTING = (
    r"(?i)(?<![a-z])(qty|quantity|count|number|num|no|nr|of|x|anzahl|demand|(client|circuit|port|service)s?)(?![a-z])"
)
_IDS = ("clientid", "(circuit|ckt)(id|ref|reference|name|no|number)?")
_MOST_GBPS = 10_000  # a greater bare number is a customer's


def client_choices(table: Table) -> Choices:
    """The column of signals, or else those that each count one signal."""
    found = candidates(table.names, SERVICE_COLUMNS, table.chosen)
    if "client" in found:
        return ()
    names = _open_columns(table)
    if lists_planned_clients(table.names):
        return tuple(Choice("client", name) for name in names if key_of(name) == "client")
    names += [each.name for each in found.get("service_id", ())[:1] if each.rank != CHOSEN]
    for rank, heading in enumerate(_HEADINGS):
        for name in (name for name in names if re.fullmatch(heading, key_of(name))):
            signals, others = _tally(table, name, rank)
            if signals >= max(others, 1):
                return (Choice("client", name),)
    return tuple(Choice("client", name) for name in names if counted_signal(name))


def service_choices(table: Table) -> Choices:
    """A column "Service" gives ids, but may hold signals. It then gives ids too only where it is fit for that."""
    ids = candidates(table.names, SERVICE_COLUMNS, table.chosen).get("service_id", ())
    chosen = client_choices(table) if any(key_of(each.name) == "service" for each in ids) else ()
    if not chosen or key_of(name := chosen[0].name) != "service":
        return ()
    is_unique = len(table.named(name).distinct) == table.named(name).filled.sum()
    return (*chosen, Choice("service_id", name)) if is_unique and len(ids) == 1 else chosen


def id_choices(table: Table) -> Choices:
    """For a table with clients and no other ids: a column such as "Circuit ID", if no id stands twice."""
    if candidates(table.names, SERVICE_COLUMNS, table.chosen).keys() & {"service_id", "client_id"}:
        return ()
    for heading in _IDS:
        for column in (table.named(name) for name in _open_columns(table) if re.fullmatch(heading, key_of(name))):
            if len(column.distinct) == column.filled.sum() or lists_planned_clients(table.names):
                return (Choice("client_id", column.name),)
    return ()


def counted_signal(name: str) -> Signal | None:
    """That of a heading such as "100GE" or "Qty 10GE"."""
    rest = re.sub(_COUNTING, " ", name[:200]).strip(" #.:_-[]()")
    return signal_named(rest) if re.search(r"\d", rest) else None


def doubt_unread_signals(table: Table, unread: list[str]) -> dict[str, str]:
    """Warnings by name, for the columns that are not read as clients although some cells name one."""
    warnings = {}
    for name in (name for name in unread if any(re.fullmatch(heading, key_of(name)) for heading in _HEADINGS)):
        if named := [text for text in table.sample(name) if len(text) > 2 and signal_named(text)]:
            what = f"{quoted(name)} in {table.file} was ignored, although it holds {quoted(named[0])}"
            warnings[name] = f"{what}. If it states the clients, give {column_option('client', name)}."
    return warnings


def _open_columns(table: Table) -> list[str]:
    dismissed = {key_of(choice.name) for choice in table.chosen if choice.field == UNREAD}
    used = {each[0].name for each in candidates(table.names, SERVICE_COLUMNS, table.chosen).values()}
    others = (name for name in table.names if name not in used and key_of(name) not in dismissed)
    return [name for name in others if not table.named(name).is_list]


def _tally(table: Table, name: str, rank: int) -> tuple[int, int]:
    """How many cells state a signal or nearly so, and how many something else."""
    if (column := table.named(name)).is_list:
        return 0, 0
    votes = Counter[bool | None]()
    for each in pc.value_counts(column.texts.drop_null()).to_pylist():
        if not is_missing(each["values"]):
            votes[_is_signal(each["values"], rank)] += each["counts"]
    return votes[True] or votes[None] * (not votes[False] and rank < 2), votes[False]


def _is_signal(text: str, rank: int) -> bool | None:
    """None where it could be either: "GE" and "3M" are companies too."""
    if re.fullmatch(r"(?i)[gf]e|\d+[mk]", text):
        return None
    try:
        batches = batches_in(text, lambda rate: measure(rate, "", TRAFFIC, None), True)
    except InputError:
        return rank == 0
    if batches is None:
        return resembles_signal(text)
    if all(signal.name for _, signal in batches):
        return True
    gbps, has_unit = batches[0].signal.gbps, bool(re.search("[A-Za-z]", text))
    if rank == 0:
        return has_unit or (gbps < _MOST_GBPS and not re.match(r"0\d", text))
    # "5G" is a kind of service as well.
    return has_unit and ((rank == 1 and gbps in ETHERNET and gbps != 5) or None)
