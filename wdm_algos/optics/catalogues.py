"""The catalogues that `--equipment` knows by name. Prices are not public, so every transceiver costs 1."""

from typing import Any

from wdm_algos.model import Mode

PS_PER_NM_KM = 16.7
# Its band ends at 196.125 THz, above the grid's. A fiber that is stated to be wider than that gets a warning instead.
OPEN_ROADM_FIRST_THZ = 191.325


def dispersion_reach_km(ps_per_nm: float) -> float:
    return ps_per_nm / PS_PER_NM_KM


def _modes(
    tx_osnr_db: float, min_thz: float | None, *rows: tuple[str, float, float, float, float, float]
) -> tuple[Mode, ...]:
    """Both agreements are for the C band. In the L band, a twin of each mode with the same figures is assumed."""
    common: dict[str, Any] = {"tx_osnr_db": tx_osnr_db, "min_thz": min_thz, "l_band_twin": True}
    return tuple(
        Mode(name, float(gbps), float(ghz), 1.0, dispersion_reach_km(1000 * ns_per_nm), gbaud, float(osnr), **common)
        for name, gbps, gbaud, ghz, osnr, ns_per_nm in rows
    )


# The name, Gb/s, GBd, GHz, the OSNR that it needs in dB, and the dispersion that it tolerates in ns/nm.
CATALOGUES = {
    # OpenZR+ 3.0, at second hand. The width of the 100G mode is our choice.
    "openzr": _modes(
        34.0,
        None,
        ("100G", 100, 30.07, 50, 12.5, 100),
        ("200G", 200, 60.14, 75, 16, 50),
        ("300G", 300, 60.14, 75, 21, 40),
        ("400G", 400, 60.14, 75, 24, 20),
        ("400G-8QAM", 400, 80.18, 100, 22.5, 30),
    ),
    # The mode catalogue of Open ROADM's optical specification 9.0, with widths rounded up.
    "openroadm": _modes(
        37.0,
        OPEN_ROADM_FIRST_THZ,
        ("100G", 100, 31.6, 50, 12, 48),
        ("200G-16QAM", 200, 31.6, 50, 20.5, 24),
        ("200G", 200, 63.1, 87.5, 16, 24),
        ("300G", 300, 63.1, 87.5, 21, 18),
        ("400G", 400, 63.1, 87.5, 24, 12),
        ("400G-QPSK", 400, 118.2, 150, 17.2, 24),
        ("600G", 600, 118.8, 150, 21.8, 22),
        ("800G", 800, 118.2, 150, 27, 12),
        ("800G-shaped", 800, 131.3, 162.5, 25.1, 20),
    ),
}
