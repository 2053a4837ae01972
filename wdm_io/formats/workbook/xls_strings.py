"""How much text the cells of an .xls workbook take from its shared strings, found without making any of it.

The records are taken to lie one after another in the file, as the usual writers put them. Where they do not, the count
is too low, and the limit on the reading process is left to stop it.
"""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress

_WORKBOOK_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"
_SHARED_STRINGS, _CONTINUED, _END = 0xFC, 0x3C, 0x0A
_CELL = re.compile(rb"\xfd\x00\x0a\x00.{6}(.{4})", re.DOTALL)  # its row, column and style, and the string's number
_WIDE, _PHONETIC, _RICH = 1, 4, 8  # the flags of a string


def shared_characters(data: bytes) -> int:
    lengths: list[int] = []
    with suppress(struct.error, IndexError, StopIteration):
        _add_lengths(_table_records(data), lengths)
    numbers = (int.from_bytes(cell[1], "little") for cell in _CELL.finditer(data))
    return sum(lengths[number] for number in numbers if number < len(lengths))


def _table_records(data: bytes) -> Iterator[bytes]:
    at, within = data.find(_WORKBOOK_START), False
    while 0 <= at <= len(data) - 4:
        kind, size = struct.unpack_from("<HH", data, at)
        if kind == _END or (within and kind != _CONTINUED):
            return
        if within := within or kind == _SHARED_STRINGS:
            yield data[at + 4 : at + 4 + size]
        at += 4 + size


def _add_lengths(records: Iterator[bytes], lengths: list[int]) -> None:
    """It ends by running out of records."""
    record, at = next(records), 8
    while True:
        while at >= len(record):
            at, record = at - len(record), next(records)
        left, flags = struct.unpack_from("<HB", record, at)
        lengths.append(left)
        at, trailer = at + 3, 0
        if flags & _RICH:
            at, trailer = at + 2, 4 * struct.unpack_from("<H", record, at)[0]
        if flags & _PHONETIC:
            at, trailer = at + 4, trailer + struct.unpack_from("<I", record, at)[0]
        # A string that goes on in the next record says again whether its characters take two bytes.
        while (room := (len(record) - at) >> (flags & _WIDE)) < left:
            left, record, at = left - room, next(records), 1
            flags = record[0]
        at += (left << (flags & _WIDE)) + trailer
