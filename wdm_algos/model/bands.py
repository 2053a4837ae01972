"""The frequencies of wavelengths, and the bands that amplifiers cover."""

from wdm_algos.model.options import Options
from wdm_algos.model.ragged import Array

# From the foot of the L band (1625 nm) to the top of the C band as line systems extend it.
LOWEST_THZ, HIGHEST_THZ = 184.48, 196.25
# What the model of signal quality covers. Its 4.75 THz lie between the centres of the outermost channels.
C_BAND_THZ = 191.3, 196.1


def frequency_thz(options: Options, wavelength: Array, slots: Array | int = 1) -> Array:
    """The centre of each block, from its lowest wavelength."""
    return (options.first_thz + (wavelength - 1 + (slots - 1) / 2) * (options.spacing_ghz / 1000)).round(9)
