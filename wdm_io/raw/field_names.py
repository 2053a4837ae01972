"""Which column or attribute gives which field, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from wdm_algos.errors import InputError
from wdm_io.raw import vocabulary
from wdm_io.raw.stated_units import step_ghz
from wdm_io.raw.text import quoted
from wdm_io.raw.units import key_of as key_of
from wdm_io.raw.vocabulary import FIELDS, Field

Fields = Mapping[str, str]  # from a name's key to its field
CHOSEN, KNOWN, GUESSED = range(3)  # how sure a match is. Less likely guesses count on from GUESSED
UNREAD = "none"  # in place of a field: the column gives none


class Choice(NamedTuple):
    """`--column FIELD=NAME`."""

    field: str
    name: str
    factor: float | None = None  # where FIELD has a unit, as length_m has


class Match(NamedTuple):
    field: str
    name: str
    position: int
    rank: int
    factor: float | None  # of the unit that the name states


Choices = tuple[Choice, ...]


def _fields(*rows: Field) -> Fields:
    return {key_of(name): row.name for row in rows for name in (row.name, *row.names.split())}


ENDS = _fields(*vocabulary.END_FIELDS)
# No name has this key. Even its own name is a guess at that field, so a column of words stays unread.
LINK_DATA = {**_fields(*vocabulary.LINK_FIELDS), "?unavailability": vocabulary.UNAVAILABILITY.name}
LINK_COLUMNS = {**ENDS, **LINK_DATA, **_fields(vocabulary.LINK_ID)}
# In a table of spans, an "id" is that of the span.
SPAN_COLUMNS = {
    **ENDS,
    **dict.fromkeys(("linkid", "link", "edgeid", "linkname"), "link_id"),
    **_fields(*vocabulary.SPAN_FIELDS, FIELDS["length_km"], FIELDS["loss_db_per_km"], *vocabulary.LINE_FIELDS),
}
SERVICE_DATA = _fields(*vocabulary.SERVICE_FIELDS)
SERVICE_COLUMNS = {**ENDS, **SERVICE_DATA, **_fields(vocabulary.SERVICE_ID)}
SERVICE_COLUMNS |= {f"?{row.name}": row.name for row in vocabulary.CLIENT_FIELDS}  # no name has such a key
SERVICE_TERMS = _fields(*vocabulary.SERVICE_TERMS)
LIT_DATA = _fields(*vocabulary.LIT_FIELDS)
YEAR_DATA = _fields(vocabulary.YEAR)
ROUTE_FIELDS = ("working_path", "protection_path", "working_links", "protection_links")
# A node may have several of these. The first name of a field that it has decides.
NODE_DATA = _fields(*vocabulary.NODE_FIELDS)
NODE_KEY = _fields(vocabulary.NODE_ID)
MODE_COLUMNS = _fields(*vocabulary.MODE_FIELDS)
LINK_TERMS = _fields(*vocabulary.LINK_TERMS)
PRICE_COLUMNS = _fields(*vocabulary.PRICE_FIELDS)
SYSTEM_COLUMNS = _fields(*vocabulary.SYSTEM_FIELDS)
# The tables of what can be bought, but for catalogues: their columns, and the fields by which their header is known.
LISTS = {"prices": (PRICE_COLUMNS, {"item", "cost"}), "systems": (SYSTEM_COLUMNS, {"wavelengths", "cost"})}
# The tables that speak of risks. Their header is known by the field "risk".
RISK_LISTS = {"scenarios": _fields(*vocabulary.SCENARIO_FIELDS), "risks": _fields(*vocabulary.RISK_TABLE_FIELDS)}

_ALL_FIELDS = vocabulary.OF_RISKS | FIELDS
_INDEX_COLUMN = re.compile(r"|index|indexlevel\d+|unnamed\d+")
_SIDE_NAME = re.compile("(side[abz])name")
_LONGEST_NAME = 80
_SOUGHT: ContextVar[Choices] = ContextVar("sought", default=())
_WANTED: ContextVar[str] = ContextVar("wanted", default="")


def candidates(names: Iterable[str], fields: Fields, chosen: Choices = ()) -> dict[str, list[Match]]:
    """All the names that could give each field, the surest first."""
    names, rows = list(names), tuple(dict.fromkeys(fields.values()))
    found: dict[str, list[Match]] = {}
    present, by_key = set(names), defaultdict(list)
    for choice in chosen:
        by_key[key_of(choice.name)].append(choice)
    for position, name in enumerate(names):
        meant = [(each.field, CHOSEN, each.factor) for each in by_key[key_of(name)] if _is_named(each, name, present)]
        meant = [each for each in meant if each[0] in (*rows, UNREAD)]
        if not meant and key_of(name) in fields:
            meant = [(_spelt(name, rows) or fields[key_of(name)], KNOWN, None)]
        for field, rank, factor in meant or (() if _is_port(name, names) else _guess(name, rows)):
            if field != UNREAD:
                units = _ALL_FIELDS[field].units
                factor = factor or (step_ghz(name) if field == "slots" else None)
                factor = factor or (units.in_header(name)[1] if units else None)
                found.setdefault(field, []).append(Match(field, name, position, rank, factor))
    return {field: sorted(each, key=lambda match: match.rank) for field, each in found.items()}


def matches(names: Iterable[str], fields: Fields, chosen: Choices = ()) -> dict[str, list[Match]]:
    """The name that is read for each field, or the names where several add up. A guess never displaces a sure one."""
    found = candidates(names, fields, chosen)
    read = {}
    for field, (best, *others) in found.items():
        row = _ALL_FIELDS[field]
        if row.several:
            read[field] = [best, *(each for each in others if _adds_up(best, each))]
        elif others and others[0].rank == best.rank < GUESSED:
            cause = f"{quoted(best.name)} and {quoted(others[0].name)} both give the field {field}"
            raise InputError(cause, f"Remove or rename one of them, or choose with --column {field}=NAME.")
        else:
            read[field] = [best]
    return read


def claims(names: Iterable[str], fields: Fields, chosen: Choices = ()) -> dict[str, str]:
    """The name that stands for each field."""
    return {field: found[0].name for field, found in matches(names, fields, chosen).items()}


def has_ends(names: Iterable[str], guessing: bool = True) -> bool:
    """Whether these name a source and a target. Guesses such as "Node1" could as well be the names of nodes."""
    found = candidates(names, ENDS, sought())
    return len(found) == 2 and (guessing or all(each[0].rank < GUESSED for each in found.values()))


def has_modes(names: Iterable[str]) -> bool:
    """Whether these name a rate and a width, as a catalogue does. A node may have both, but has a place too."""
    words = [name for name in names if re.search(r"[^\W\d_eE]", name)]
    if not {"gbps", "width_ghz"} <= candidates(words, MODE_COLUMNS, sought()).keys():
        return False
    return candidates(words, NODE_DATA).keys() <= {"label", "grooming"}


def lists_articles(names: Iterable[str]) -> bool:
    """Whether these head the table of prices, systems, scenarios or risks that is sought, or else a catalogue."""
    if _WANTED.get() in RISK_LISTS:
        return "risk" in candidates(names, RISK_LISTS[_WANTED.get()])
    if _WANTED.get() not in LISTS:
        return has_modes(names)
    columns, needed = LISTS[_WANTED.get()]
    return needed <= candidates(names, columns, sought()).keys()


def list_kind(names: Iterable[str], chosen: Choices = ()) -> str | None:
    """Whether these head a table of "prices" or of "systems". Such a table names no end."""
    names = list(names)
    fitting = [kind for kind, (columns, needed) in LISTS.items() if needed <= candidates(names, columns).keys()]
    return fitting[-1] if fitting and not candidates(names, ENDS, chosen) else None


def lists_planned_clients(names: Iterable[str]) -> bool:
    """Whether these head a plan's clients.parquet, or its export."""
    keys = set(map(key_of, names))
    return {"clientid", "demandid"} <= keys and not keys.isdisjoint(("gbps", "gbs"))


def lists_only_spans(names: Iterable[str], chosen: Choices = ()) -> bool:
    """Whether these name a link and a length, but neither of its ends."""
    found = candidates(names, SPAN_COLUMNS, chosen).keys()
    return {"link_id", "length_km"} <= found and found.isdisjoint(("source", "target"))


@contextmanager
def seeking(chosen: Choices, wanted: str = "") -> Iterator[None]:
    """Let `has_ends` know the user's own names while a reader, of whatever format, looks for a header."""
    token, kind = _SOUGHT.set(chosen), _WANTED.set(wanted)
    try:
        yield
    finally:
        _SOUGHT.reset(token)
        _WANTED.reset(kind)


def sought() -> Choices:
    return _SOUGHT.get()


def unread(names: Iterable[str]) -> Choices:
    return tuple(Choice(UNREAD, name) for name in names)


def is_index(name: str) -> bool:
    """Whether this column is the row index that a data frame left behind."""
    return bool(_INDEX_COLUMN.fullmatch(key_of(name)))


@lru_cache(256)
def node_claims(names: tuple[str, ...], chosen: Choices = ()) -> dict[str, str]:
    """The attribute that gives each field of a node."""
    order = {key: number for number, key in enumerate(NODE_DATA)}
    # Of two spellings, that in lower case stays.
    likeliest_first = sorted(sorted(names, reverse=True), key=lambda name: order.get(key_of(name), len(order)))
    return {field: found[0].name for field, found in candidates(likeliest_first, NODE_DATA, chosen).items()}


def _is_named(choice: Choice, name: str, names: Container[str]) -> bool:
    return choice.name == name or (key_of(choice.name) == key_of(name) != "" and choice.name not in names)


def _is_port(name: str, names: list[str]) -> bool:
    """NetBox's side_a_name, beside side_a_device, is that of a port of the device."""
    side = _SIDE_NAME.fullmatch(key_of(name))
    return side is not None and any(key_of(other) == f"{side[1]}device" for other in names)


def _adds_up(best: Match, other: Match) -> bool:
    return other.rank == best.rank or (best.rank != CHOSEN and key_of(other.name)[-1:].isdigit())


@lru_cache(4096)
def _spelt(name: str, fields: tuple[str, ...]) -> str | None:
    rows = (_ALL_FIELDS[field] for field in fields)
    return next((row.name for row in rows if row.spelt and re.fullmatch(row.spelt, name.strip(), re.IGNORECASE)), None)


@lru_cache(4096)
def _guess(name: str, fields: tuple[str, ...]) -> tuple[tuple[str, int, None], ...]:
    for row in (_ALL_FIELDS[field] for field in fields if len(name) <= _LONGEST_NAME):
        key, factor = row.units.in_header(name) if row.units else (key_of(name), None)
        patterns = (*row.guesses, row.with_unit) if factor and row.with_unit else row.guesses
        for rank, pattern in enumerate(patterns, GUESSED):
            if re.fullmatch(pattern, key):
                return ((row.name, rank, None),)
        if row.spelt_guess and re.fullmatch(row.spelt_guess, normalize("NFKC", name).strip(), re.IGNORECASE):
            return ((row.name, GUESSED + len(patterns), None),)
    return ()
