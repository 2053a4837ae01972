"""Sets of slots as the bits of int64 words. Slots count from 0."""

import numpy as np

from wdm_algos.jit.compiled import inline_step
from wdm_algos.model import Array

BITS = 64


def as_words(slots: Array) -> Array:
    """From flags along the last axis. A spare bit at the top stays clear, so the slot above any block can be read."""
    padded = np.zeros((*slots.shape[:-1], (slots.shape[-1] // BITS + 1) * BITS), bool)
    padded[..., : slots.shape[-1]] = slots
    return np.packbits(padded, axis=-1, bitorder="little").view("<i8").astype(np.int64)


@inline_step
def words_of(slot: int, width: int) -> range:
    return range(slot >> 6, ((slot + width - 1) >> 6) + 1)


@inline_step
def block_bits(slot: int, width: int, word: int) -> int:
    """The part of a block in one of its `words_of`."""
    low, high = max(slot - word * BITS, 0), min(slot + width - word * BITS, BITS)
    return (-1 << low) & ~(-2 << (high - 1))


@inline_step
def has_slot(sets: Array, row: int, slot: int) -> bool:
    return slot >= 0 and (sets[row, slot >> 6] >> (slot & 63)) & 1 == 1


@inline_step
def meets(sets: Array, row: int, slot: int, width: int) -> bool:
    found = 0
    for word in words_of(slot, width):
        found |= sets[row, word] & block_bits(slot, width, word)
    return found != 0


@inline_step
def add_block(sets: Array, row: int, slot: int, width: int) -> None:
    for word in words_of(slot, width):
        sets[row, word] |= block_bits(slot, width, word)


@inline_step
def remove_block(sets: Array, row: int, slot: int, width: int) -> None:
    for word in words_of(slot, width):
        sets[row, word] &= ~block_bits(slot, width, word)


@inline_step
def keep_block_starts(slots: Array, width: int) -> None:
    """Leave only the slots at which `width` adjacent ones of the set begin."""
    run, last = 1, len(slots) - 1
    while run < width:
        shift = min(run, width - run, BITS - 1)
        lower = ~(-1 << (BITS - shift))
        for word in range(last):
            slots[word] &= (slots[word] >> shift) & lower | slots[word + 1] << (BITS - shift)
        slots[last] &= (slots[last] >> shift) & lower
        run += shift
