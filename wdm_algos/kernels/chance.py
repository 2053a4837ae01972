"""Random numbers for kernels. The state is an array of one int64."""

from wdm_algos.jit.compiled import inline_step
from wdm_algos.model import Array


@inline_step
def random_bits(state: Array) -> int:
    """31 bits from a linear congruential generator, the same on every machine."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return (state[0] >> 33) & 0x7FFFFFFF


@inline_step
def happens(state: Array, chance: float) -> bool:
    return chance >= 1 or random_bits(state) < chance * 2147483648.0


@inline_step
def random_share(state: Array) -> float:
    """From 0 up to below 1."""
    return random_bits(state) / 2**31
