"""What a service is worth and what it is promised: the fields `value` and `min_availability`. No plan depends on them.

A column with such a name may well hold something else, so one that holds text stops no plan.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model import Array, Services
from wdm_algos.model.traffic import MIN_AVAILABILITY, VALUE, stated
from wdm_io.raw.doubtful_names import column_option, or_leave_unread
from wdm_io.raw.field_names import CHOSEN, GUESSED, KNOWN, SERVICE_TERMS, Match, candidates, key_of
from wdm_io.raw.shares import MOSTLY, availability_in
from wdm_io.raw.table import Column, Table
from wdm_io.raw.text import quoted
from wdm_io.raw.units import TRAFFIC
from wdm_io.raw.values import amount, is_missing, plain_number
from wdm_io.services.orders import Orders

TERMS = VALUE, MIN_AVAILABILITY
MOST_VALUE = 1e100  # so that no sum of values overflows
_SIZES = {"demand", "client"}


def with_terms(orders: Orders, table: Table, others: Sequence[str], is_lit: bool) -> tuple[Orders, dict[str, str]]:
    """The orders with the terms among the `others`, which gave no field. And a warning for each that cannot be read."""
    read: dict[str, Any] = {}
    names, warnings = {}, {}
    for field, found in candidates(table.names, SERVICE_TERMS, table.chosen).items():
        if (match := next((each for each in found if each.rank == CHOSEN or each.name in others), None)) is None:
            continue
        column = table.column(match.position)
        try:
            numbers = _numbers(field, column)
        except InputError as error:
            if _must_be_read(match, column, is_lit):
                raise (error if match.rank == CHOSEN else or_leave_unread(error, match)) from None
            is_traffic = any(TRAFFIC.in_cell(text)[1] for text in column.distinct)  # the ledger has advice on that
            if _share_of_numbers(column) >= 0.5 and match.rank == KNOWN and not is_traffic:
                warnings[match.name] = f"{quoted(match.name)} looks like {field}, but was ignored. {error}"
            continue
        if match.rank < GUESSED or _is_likely(field, numbers):
            read[field], names[field] = numbers, match.name
            if match.rank >= GUESSED:
                table.notes.append(f"{quoted(match.name)} in {table.file} was read as the {field} of its services.")
    if VALUE in read and "client_count" in table.names:  # in a plan's table, that of a carrier is its clients' sum
        read[VALUE] = np.where(table.named("client_count").filled, np.nan, read[VALUE])
    read = {field: numbers for field, numbers in read.items() if not np.isnan(numbers).all()}
    return replace(orders, term_columns=names, **read), warnings


def doubt_value(orders: Orders, table: Table, fields: Mapping[str, Column]) -> list[str]:
    """Many programs call the size of a flow its value."""
    name = (orders.term_columns or {}).get(VALUE, "")
    is_sure = table.exact or key_of(name) != VALUE or any(choice.field == VALUE for choice in table.chosen)
    if orders.value is None or is_sure or not _SIZES.isdisjoint(fields):
        return []
    what = f"{quoted(name)} in {table.file} was read as what each service is worth, and not as its size"
    return [f"{what}. If it is the demand, give {column_option('demand', name)}."]


def terms_of_services(orders: Orders, order: Array) -> dict[str, list[float | None]]:
    """For `Services.columns`, from the order of each service."""
    return {name: as_column(numbers[order]) for name in TERMS if (numbers := getattr(orders, name)) is not None}


def terms_of(services: Services) -> Array:
    """`[service, term]`, and NaN where none is stated."""
    return np.stack([stated(services, name) for name in TERMS], axis=1)


def holding_terms(services: Services, terms: Array) -> Services:
    """The services with these `terms_of` in the place of their own. One that none of them states has no column."""
    others = {name: values for name, values in services.columns.items() if name not in TERMS}
    own = {name: as_column(each) for name, each in zip(TERMS, terms.T, strict=True) if not np.isnan(each).all()}
    return replace(services, columns=others | own)


def stated_terms(services: Services) -> list[str]:
    """The names of those that any of the services states."""
    return [name for name in TERMS if any(each is not None for each in services.columns.get(name, ()))]


def or_else(terms: Array, earlier: Array) -> Array:
    return np.where(np.isnan(terms), earlier, terms)


def as_column(numbers: Array) -> list[float | None]:
    return [None if number != number else number for number in numbers.tolist()]


def _numbers(field: str, column: Column) -> Array:
    if field == MIN_AVAILABILITY:
        return column.parsed(lambda text: availability_in(text, column.name), np.nan, np.float64)
    values = column.numbers(amount)
    for row in np.flatnonzero(values > MOST_VALUE)[:1].tolist():
        raise column.table.error(row, f"{column.name} is {values[row]:g}", f"Give at most {MOST_VALUE:g}.")
    return values + 0.0  # and no -0.0


def _is_likely(field: str, numbers: Array) -> bool:
    """ "Availability" may also hold flags, or the share of a customer's sites that are connected."""
    filled = numbers[~np.isnan(numbers)]
    return field == VALUE or bool((filled > MOSTLY).all() and (filled < 1).any())


def _must_be_read(match: Match, column: Column, is_lit: bool) -> bool:
    """Whether a bad cell is an error: the user chose the column, or it has the field's own name and only numbers."""
    if match.rank != KNOWN:
        return match.rank == CHOSEN
    if is_lit and match.field == VALUE:
        return _share_of_numbers(column) > 0
    texts = [text.removesuffix("%") for text in column.distinct if not is_missing(text)]
    return all(plain_number(text) is not None or re.fullmatch(r"(?i)[-+]?inf(inity)?", text) for text in texts)


def _share_of_numbers(column: Column) -> float:
    """Of its distinct cells, those that begin like one."""
    texts = [text for text in column.distinct if not is_missing(text)]
    return sum(bool(re.match(r"\W*\d", text)) for text in texts) / max(len(texts), 1)
