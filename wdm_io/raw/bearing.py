"""Whether something that was left unread may bear on a plan, as far as its name and its values tell."""

import re
from collections.abc import Callable, Collection, Sequence
from enum import Enum

from wdm_io.raw.units import key_of, words_of
from wdm_io.raw.values import DATE, truth


class Holds(Enum):
    NOTHING = "no values"
    TEXT = "descriptive text"
    IDS = "ids"
    DRAWING = "drawing"
    STANDARD = "standard data of its format"
    PRICES = "SNDlib's modules and costs"
    REPLACED = "what other input replaces"
    DISMISSED = "what --column none dismisses"
    IDLE_LINE = "data of the line system, in a plan without equipment"

    # From here on, they may matter.
    FIELD = "what may be a field"
    NUMBERS = "numbers"
    FLAGS = "flags"
    NAMES = "names of nodes or links"
    RULE = "a limit, rule or cost"
    LINK_COSTS = "costs of the links"
    LINE = "data of the line system"
    TABLE = "a table"

    @property
    def may_matter(self) -> bool:
        return list(Holds).index(self) >= list(Holds).index(Holds.FIELD)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# A name with one of these words may matter, whatever its values.
_OF_LINE = _words(
    "loss losses attenuation att dämpfung amplifier amplifiers amp amps edfa edfas raman ila ilas hut huts booster"
    " preamp gain tilt voa connector connectors con splice splices dispersion pmd pdl osnr gsnr snr noise db dbm"
)
_OF_RULES = _words(
    "latency delay rtt jitter avoid avoids exclude excluded exclusion exclusions include via through waypoint waypoints"
    " must diverse diversity disjoint separate separated apart frequency frequencies freq thz ghz nm wavelength"
    " wavelengths lambda lambdas ch chan channel channels itu slot slots slice slices spectrum"
    " limit limits max maximum min minimum"
)
# So may one with these, unless it is an id or a description: "Route name".
_OF_PLANNING = _words(
    "route routing path hops band bands grid direction capacity cost costs price prices capex opex priority sla"
    " availability restoration protection backup regen regenerator regenerators converter converters transceiver"
    " transponder trx modulation"
)
# The last word of a name decides on these.
_DESCRIBING = _words(
    "name names label title description desc comment comments note notes remark remarks url link owner customer"
    " author creator date time timestamp created updated modified version revision city town state region country"
    " address bemerkung kommentar kunde"
)
_IDENTIFYING = _words(
    "id ids pid uid uuid guid fid objectid key code ref reference no nr number index row page ticket zip postcode phone"
    " center centre"
)
_DRAWN = re.compile(
    r"(input|viz)?(pixel)?([xyzrgb]|pos|size|colou?r|alpha|opacity|shape|thickness|style|stroke\w*|fill\w*)"
)
_OF_A_CABLE = _words("fiber cable type kind medium glass standard")
_AS_PLANNED = re.compile(
    "active|live|lit|up|operational|inservice|inuse|connected|ok|available|installed|existing|new|requested|ordered"
)
_USUAL_FIBER = re.compile(r"(itu)?t?(g652[a-d]?|s?smf(28\w*)?|sm|os2|(standard)?singlemode(fiber)?)+")
_OTHER_FIBER = re.compile(r"(itu)?t?g65[3-7][a-e]?\d?|e?leaf|nzdsf?|dsf|truewave\w*|teralight|[ou]ll?smf|om[1-5]")
# In a table of services, such values state a size or a channel whatever their column is called.
_SIGNAL = re.compile(r"o[td]u(c?\d{1,2}e?|flex)|(stm|oc|fc)\d{1,3}g?|\d{1,3}g(base\w+|fc)|(c|h|ch)\d{2,3}")
# "Hub name" and "Transit city" may name nodes. With one of the second words, they name the service or its own ends.
_OF_A_PLACE = _words("name names label link city town")
_OF_THE_SERVICE = _words(
    "service circuit demand order request connection customer client project route path"
    " from to source target src dst dest destination origin start end a b z"
)
_AMOUNT = r"[<>=≤≥~$€£¥(\[ ]{0,4}[-+]?[.,]?\d[\d.,' ]{0,40}+([eE][-+]?\d+)? ?(?:[^\W\dx]|[%/€$£°)\]]){0,8}"
_NUMBERS = re.compile(rf"{_AMOUNT}(\s?[;|x:/*+\u00d7\u2013-]\s?{_AMOUNT}){{0,40}}")
_MOMENT = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?([ T].*)?|\d\d?[-/.]\d\d?[-/.](\d\d){1,2}( .*)?|\d\d?:\d\d(:\d\d)?")
_LIST = re.compile(r"\s*(?:[;,|>]|->)\s*")


def judge(name: str, values: Sequence[str], names: Callable[[], Collection[str]], of_services: bool = False) -> Holds:
    """What a column, attribute or key holds. `names` gives those of the nodes and links, in lower case."""
    words, key = words_of(name), key_of(name)
    last = words[-1] if words else ""
    if not values:
        return Holds.NOTHING
    # Nobody draws a service, so its "colour" may well be a wavelength.
    if (_DRAWN.fullmatch(key) and not of_services) or (key == "weight" and set(values) <= {"1", "1.0"}):
        return Holds.DRAWING
    if re.search("fiber(type|variety|standard)|typeoffiber", key):
        return (
            Holds.STANDARD
            if all(is_usual_fiber(kind) for value in values for kind in _LIST.split(value))
            else Holds.LINE
        )
    if any(_OTHER_FIBER.fullmatch(key_of(value[:40])) for value in values) and not _OF_A_CABLE.isdisjoint(words):
        return Holds.LINE
    if _OF_LINE.intersection(words):
        return Holds.NOTHING if set(values) == {"0"} else Holds.LINE
    if _OF_RULES.intersection(words):
        return Holds.RULE
    if last == "status":
        return Holds.TEXT if all(_AS_PLANNED.fullmatch(key_of(value)) for value in values) else Holds.RULE
    amounts = _most(values, _is_amount)
    are_names = not amounts and _most(values, lambda value: _names_only(value, names))
    if are_names and of_services and _may_name_a_place(words):
        return Holds.NAMES
    # "Fibers per link" and "Restoration time" describe nothing.
    if last in _DESCRIBING and not (amounts and len(words) > 1 and last in ("link", "time", "customer", "city")):
        return Holds.TEXT
    if are_names:
        return Holds.NAMES
    if last in _IDENTIFYING and not (amounts and _counts(words)):
        return Holds.IDS
    if _OF_PLANNING.intersection(words) or (of_services and _most(values, _is_signal)):
        return Holds.RULE
    if all(truth(value) is not None for value in values) and set(values) != {"1"}:
        return Holds.FLAGS
    if amounts:
        return Holds.NUMBERS
    return Holds.TABLE if any(re.match(r"\[\s*[\[{]", value) for value in values) else Holds.TEXT


def judge_rows(rows: Sequence[Sequence[str]], names: Callable[[], Collection[str]]) -> Holds:
    """What a sheet or a run of rows holds. Each row has only its filled cells."""
    wide = [row for row in rows if len(row) > 1]
    if sum(not row[0].endswith(":") and len(row) > 2 for row in wide) > 1:
        return Holds.TABLE
    # Titles may come in pairs, as "Author, Planning" does. So may a stated figure: "Wavelengths, 40".
    found = [judge(row[0], row[1:], names) for row in wide]
    found += [Holds.NAMES for row in rows if len(rows) > 1 and _names_only(row[0], names) and not _is_amount(row[0])]
    loud = [holds for holds in found if holds.may_matter]
    return Holds.TABLE if len(loud) > 1 else loud[0] if loud and wide else Holds.TEXT


def is_usual_fiber(kind: str) -> bool:
    """Whether this names the standard single-mode fiber that the model of signal quality assumes."""
    return bool(_USUAL_FIBER.fullmatch(key_of(kind[:40])))


def _most(values: Sequence[str], test: Callable[[str], bool]) -> bool:
    return 2 * sum(map(test, values)) >= len(values)


def _is_amount(value: str) -> bool:
    """A number in any spelling and with any unit, or a list or range of them. A date is none."""
    return bool(_NUMBERS.fullmatch(value[:80])) and not _MOMENT.fullmatch(value) and not re.match(DATE, value)


def _is_signal(value: str) -> bool:
    return bool(_SIGNAL.fullmatch(key_of(value[:40])))


def _may_name_a_place(words: Sequence[str]) -> bool:
    is_qualified = len(words) > 1 or words == ["link"]
    return is_qualified and words[-1] in _OF_A_PLACE and _OF_THE_SERVICE.isdisjoint(words)


def _names_only(value: str, names: Callable[[], Collection[str]]) -> bool:
    return value.casefold() in names() or all(part in names() for part in _LIST.split(value.casefold()))


def _counts(words: Sequence[str]) -> bool:
    """A column called "Number" alone may be a count as well as an id, as may "Fiber number"."""
    return words[-1:] == ["number"] and (len(words) == 1 or words[-2].endswith("s") or words[-2] == "fiber")
