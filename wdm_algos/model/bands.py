"""The frequencies of wavelengths, and the bands that amplifiers cover."""

from wdm_algos.model.options import Options
from wdm_algos.model.plan import Plan
from wdm_algos.model.ragged import Array
from wdm_algos.notes import Caution

# From the foot of the L band (1625 nm) to the top of the C band as line systems extend it.
LOWEST_THZ, HIGHEST_THZ = 184.48, 196.25


def frequency_thz(options: Options, wavelength: Array, slots: Array | int = 1) -> Array:
    """The centre of each block, from its lowest wavelength."""
    return (options.first_thz + (wavelength - 1 + (slots - 1) / 2) * (options.spacing_ghz / 1000)).round(9)


def band_warnings(plan: Plan) -> tuple[str, ...]:
    thz = frequency_thz(plan.options, plan.wavelength, plan.hop_slots)
    if not len(thz) or LOWEST_THZ <= thz.min() <= thz.max() <= HIGHEST_THZ:
        return ()
    return (
        Caution(
            f"The wavelengths in use run from {thz.min():.10g} to {thz.max():.10g} THz, and so leave the C and L bands"
            f" ({LOWEST_THZ:.1f} to {HIGHEST_THZ:.1f} THz). See --first-thz, --spacing-ghz and --wavelengths."
        ),
    )
