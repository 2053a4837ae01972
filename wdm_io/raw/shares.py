"""Shares of the time as people write them: 0.0001, 1e-4 and 0.01%, or 0.9999, 99.99% and 99.99."""

import re
from decimal import Decimal
from typing import Any

from wdm_algos.errors import InputError
from wdm_io.raw.text import quoted
from wdm_io.raw.values import amount, text_of

MOSTLY = 0.5  # nothing in a network is down for more of the time, so a greater share was meant as an availability
_PERCENT = re.compile(r"(?i)[%\uff05]|per ?cent|pct")


def says_percent(name: str) -> bool:
    return bool(_PERCENT.search(name))


def availability_in(value: Any, name: str) -> float:
    """From 0 to 1. Only its size tells whether a bare number is in per cent, for a sheet holds 99.9% as 0.999."""
    number, is_percent = _written(value, name)
    share = number / 100 if is_percent or number >= 100 * MOSTLY else number
    if share > 1:
        raise InputError(f"{name} is {quoted(text_of(value))}", "Give a share from 0 to 1, such as 0.9999 or 99.99%.")
    return float(share)


def unavailability_in(value: Any, name: str) -> float:
    """From 0 to below 1. A bare number is in per cent where the name says so."""
    number, is_percent = _written(value, name)
    share = float(number / 100 if is_percent or says_percent(name) else number)
    if share >= 1:
        cure = "Give the share of the time for which it is down, from 0 to below 1, such as 0.0001 or 0.01%."
        raise InputError(f"{name} is {quoted(text_of(value))}", cure)
    return share


def complement(share: float) -> float:
    """1 - 0.9999 is 0.0001, and not a hair less."""
    return float(1 - Decimal(repr(share)))


def _written(value: Any, name: str) -> tuple[Decimal, bool]:
    """The number, and whether it has a sign of per cent. No share has thousands, so any mark is a decimal one."""
    text = text_of(value).strip()
    bare = _PERCENT.sub("", text, count=1).strip()
    try:
        number = amount(bare.replace(",", "."), name, ".")
    except InputError as error:
        raise InputError(
            error.cause.replace(bare.replace(",", "."), text) if bare else error.cause, error.cure
        ) from None
    return Decimal(repr(abs(number))), bare != text
