"""The unit that a name states, and whether a field can be read in it."""

import re

_SPELLINGS = {
    "dB/km": r"db ?(/|per|_per_|_) ?km",
    "dB": r"dbm?",
    "a unit for each km": r"(/|per[ _]?) ?(km|mi|mile)",
    "a unit that wdm does not convert": r"nautical[ _]miles?|nmi|yds?|yards?|furlongs?|[cm]m|10+ ?km",
    "a unit of length": r"kms?|miles?|kilomet(er|re)s|met(er|re)s|(?<=[(\[])(m|mi|ft)",
    "a unit of traffic": r"[kmgt](bps|b/s|bit/s|bits?)",
    "GHz": "ghz",
    "THz": "thz",
    "MHz": "mhz",
    "nm": "nm",
    "a unit of time": "ms|msec|[uµμ]s",
    "percent": "%|percent",
    "slots": "slots|slices|fsus?",
}
_AT_END = {
    unit: re.compile(rf"((?<![^\W\d_])|(?<=[a-z])(?=[A-Z])|(?=[/%]))(?i:{spelling})[\s)\].]*$")
    for unit, spelling in _SPELLINGS.items()
}
_IN_A_BANDWIDTH = ("osnr_db", "tx_osnr_db")  # "OSNR in 0.1 nm"
# A numeric field that is not listed takes no unit. Slots are counted like any other thing, except as a width.
_TAKEN = {
    **dict.fromkeys(("length_km", "reach_km"), ("a unit of length",)),
    **dict.fromkeys(("demand", "gbps"), ("a unit of traffic",)),
    **dict.fromkeys(("slots", "width_ghz"), ("GHz", "THz", "MHz")),
    **dict.fromkeys(_IN_A_BANDWIDTH, ("dB", "nm", "GHz")),
    "max_latency_ms": ("a unit of time",),
    "unavailability": ("percent",),
    "spacing_ghz": ("GHz",),
    "first_thz": ("THz",),
    "loss_db_per_km": ("dB/km", "a unit for each km"),
    **dict.fromkeys(("loss_db", "loss_before_db", "loss_after_db", "noise_figure_db"), ("dB",)),
    **dict.fromkeys(("dispersion_ps_per_nm_km", "pmd_ps_per_sqrt_km"), ("a unit for each km", "a unit of length")),
}
# "Slots (12.5 GHz)" and "Demand (x100G)" count in steps. The numbers of traffic are its usual rates, and so no year.
_STEP_GHZ = re.compile(r"(?i)(?<![\d.,])(\d{1,3}(?:[.,]\d{1,3})?)[ _]?ghz(?![a-z])")
_STEP_OF_TRAFFIC = re.compile(r"(?i)(?<![^\W_x])(?<![.,])(10|40|[1248]00)[ _]?g(bps|(b|bits?)(/s)?|b?e|ige)?(?![a-z])")
_NEVER_IN_SLOTS = ("width_ghz", "spacing_ghz", "first_thz")


def stated_unit(name: str) -> str | None:
    """The unit with which a name ends."""
    return next((unit for unit, at_end in _AT_END.items() if at_end.search(name[-200:])), None)


def foreign_unit(name: str, field: str) -> str | None:
    """The unit that the name states, if the field cannot be read in it."""
    if (ghz := step_ghz(name)) and field not in _IN_A_BANDWIDTH:
        is_count = field in ("wavelengths", "reserved") or (field == "slots" and counts_slots(name))
        return None if is_count else f"steps of {ghz:g} GHz"
    if rate := step_of_traffic(name):
        return f"steps of {rate}" if field in ("demand", "gbps") else None
    unit = stated_unit(name)
    fits = unit in _TAKEN.get(field, ()) or (unit == "slots" and field not in _NEVER_IN_SLOTS)
    return None if fits else unit


def step_ghz(name: str) -> float | None:
    """The width of the slots or wavelengths that a column counts, where its name states that."""
    found = _STEP_GHZ.search(name[:200])
    return (float(found[1].replace(",", ".")) or None) if found else None


def step_of_traffic(name: str) -> str | None:
    """The rate of each thing that a column counts, where its name states that."""
    found = _STEP_OF_TRAFFIC.search(name[:200])
    return found[0] if found else None


def counts_slots(name: str) -> bool:
    """Whether a name speaks of the slots of the flexible grid, and not of wavelengths."""
    return bool(re.search(r"(?i)slot|slice|(?<![a-z])fsus?(?![a-z])", name))
