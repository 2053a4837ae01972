from wdm_algos.jit.compiled import inline_step
from wdm_algos.kernels.chance import random_bits
from wdm_algos.model import Array


@inline_step
def random_share(state: Array) -> float:
    """From 0 up to below 1."""
    return random_bits(state) / 2**31
