"""Warnings about input that only a plan with equipment would use."""

from wdm_algos.model import Options
from wdm_algos.notes import Caution
from wdm_io.raw.doubtful_names import column_words
from wdm_io.raw.reading import Reading

_OF_SIGNAL_QUALITY = ("margin_db", "noise_figure_db", "launch_dbm", "span_km", "add_drop_osnr_db")
_OF_LINE_MODEL = ("line", "line_library", "sim_params")


def idle_without_equipment(options: Options, reading: Reading) -> list[Caution]:
    idle = [
        f"--{name.replace('_', '-')}"
        for name in (*_OF_SIGNAL_QUALITY, *_OF_LINE_MODEL)
        if getattr(options, name) != getattr(Options, name)
    ]
    idle += [column_words(text) for text in reading.for_catalogue.column]
    return [Caution(f"Without --equipment, this has no effect: {', '.join(idle)}.")] if idle else []
