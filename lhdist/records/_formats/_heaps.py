"""HDF5's global heaps have no checksum, and its library never returns from a damaged one."""

import mmap
import struct

_START = b"GCOL\x01\0\0\0"
#: The index and the size of an entry. A heap's own header has its size in the same place.
_ENTRY = struct.Struct("<H6xQ")


def check_heaps(content: bytes | mmap.mmap) -> None:
    """Raise if an entry does not fit its heap."""
    start = -1
    while (start := content.find(_START, start + 1)) >= 0:
        at, end = start + _ENTRY.size, start + _ENTRY.unpack_from(content, start)[1]
        while at + _ENTRY.size <= end:
            index, size = _ENTRY.unpack_from(content, at)
            # Entry 0 is the free space. Any other is padded to 8 bytes.
            step = _ENTRY.size + size + -size % 8 if index else size
            if not 0 < step <= end - at:
                raise ValueError("an entry does not fit its heap")
            at += step
