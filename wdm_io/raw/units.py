"""Units of length, traffic and spectrum, as headers and cells spell them."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple


@lru_cache(4096)
def key_of(name: str) -> str:
    """What is left of a name without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold()).replace("fibre", "fiber")


def words_of(name: str) -> list[str]:
    """The key of each word of a name, in whatever way its words are set apart: "maxLatency_ms" has three."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:200])
    return [key_of(word) for word in re.findall(r"[^\W\d_]+", spaced)]


class UnitTable(NamedTuple):
    base: str  # what all are turned into
    factors: Mapping[str, float]  # by the key of each spelling

    def in_header(self, name: str) -> tuple[str, float | None]:
        """The key of a header without its unit, and the unit's factor: "Length (m)" gives "length" and 0.001."""
        for start in _WORD_START.finditer(name):
            head, tail = key_of(name[: start.start()]), key_of(name[start.start() :])
            unit = tail.removeprefix("in")
            if unit in self.factors and (head or len(unit) > 1):
                return head, self.factors[unit]
        return key_of(name), None

    def in_cell(self, text: str) -> tuple[str, float | None]:
        """The number of a cell, and its unit's factor: "1.6T" gives "1.6" and 1000."""
        found = None if text[-1:].isdigit() else _CELL_UNIT.search(text)
        factor = self.factors.get(key_of(found[1])) if found else None
        return (text[: found.start()], factor) if found and factor else (text, None)


# A unit of several letters is safe to find even where it is glued to a word.
_WORD_START = re.compile(r"(?<![^\W_])(?=\w)|(?<=[a-z])(?=[A-Z])|(?i:(?=km|miles|met(?:er|re)s|[kmgt]bps|[kmgt]bit))")
_CELL_UNIT = re.compile(r"(?<=\d)\s{0,9}([A-Za-z\u00b5\u03bc][A-Za-z/. ]{0,20})$")
_LENGTHS = {
    "km kms kilometer kilometers kilometre kilometres": 1.0,
    "m meter meters metre metres": 0.001,
    "mi mile miles": 1.609344,
    "ft feet": 0.0003048,
    "kft": 0.3048,
}
_RATES = {"k kilo": 1e-6, "m mega": 0.001, "g giga": 1.0, "t tera": 1000.0}
_PER_SECOND = ("", "b", "bs", "bps", "bsec", "bit", "bits", "bitss", "bitsec", "bitps")

CURRENCY_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MXN MYR NGN NOK"
    " NZD PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
POWER = UnitTable("W", {"w": 1.0, "watt": 1.0, "watts": 1.0, "kw": 1000.0})
LENGTH = UnitTable("km", {name: factor for names, factor in _LENGTHS.items() for name in names.split()})
# The unit of a length within other text, right after its number. There "100M" is more likely a rate than metres.
NAMES_A_LENGTH = re.compile(r"(?i)(?<=\d)[^\S\n]{0,3}(kms?|kilomet(er|re)s?|mi|miles?)(?!\w|/[hs]\b)")
TRAFFIC = UnitTable(
    "Gb/s",
    {size + rest: factor for sizes, factor in _RATES.items() for size in sizes.split() for rest in _PER_SECOND}
    | {"ge": 1.0, "gbe": 1.0, "gige": 1.0, "bps": 1e-9, "bits": 1e-9},
)
WIDTH = UnitTable("GHz", {"ghz": 1.0, "thz": 1000.0, "mhz": 0.001, "hz": 1e-9})
_DELAYS = {
    "ms msec millisecond milliseconds": 1.0,
    "us usec μs μsec microsecond microseconds": 0.001,
    "s sec second seconds": 1000.0,
}
DELAY = UnitTable("ms", {name: factor for names, factor in _DELAYS.items() for name in names.split()})
SYMBOL_RATE = UnitTable(
    "GBd",
    {
        size + rest: factor
        for size, factor in (("", 1e-9), ("m", 0.001), ("g", 1.0))
        for rest in ("bd", "baud", "bauds")
    },
)
SLOT_GHZ = 12.5  # of the flexible grid of ITU-T G.694.1
DECIBELS = UnitTable("dB", {"db": 1.0})


def scaled(number: float, factor: float | None) -> float:
    """61000 m are 61 km, and not a hair more."""
    return number if factor in (None, 1) else float(f"{number * (factor or 1):.15g}")
