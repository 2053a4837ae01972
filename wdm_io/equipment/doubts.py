"""Warnings about input that only a plan with equipment would use."""

from collections.abc import Callable

from wdm_algos.model import Options
from wdm_algos.notes import Caution
from wdm_io.raw.doubtful_names import column_words
from wdm_io.raw.reading import Reading

_OF_SIGNAL_QUALITY = ("margin_db", "noise_figure_db", "launch_dbm", "span_km", "add_drop_osnr_db")
_OF_LINE_MODEL = ("line", "line_library", "sim_params")


def idle_without_equipment(
    options: Options, reading: Reading, is_listed: Callable[[str], bool] = lambda _: False, is_priced: bool = False
) -> list[Caution]:
    """`is_listed` knows the columns of the prices and the systems. Prices count amplifiers by --span-km."""
    idle = [
        f"--{name.replace('_', '-')}"
        for name in (*_OF_SIGNAL_QUALITY, *_OF_LINE_MODEL)
        if getattr(options, name) != getattr(Options, name) and not (is_priced and name == "span_km")
    ]
    idle += [column_words(text) for text in reading.for_catalogue.column if not is_listed(text.partition("=")[2])]
    return [Caution(f"Without --equipment, this has no effect: {', '.join(idle)}.")] if idle else []
