"""Small PNG files for tests, 16-bit colour included, which Pillow cannot write."""

import struct
import zlib

import numpy as np

COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}


def write_png(path, pixels):
    """Write uint8 or uint16 pixels with one to four channels."""

    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    height, width, channels = np.atleast_3d(pixels).shape
    header = struct.pack(">IIBBxxx", width, height, 8 * pixels.itemsize, COLOUR_TYPES[channels])
    rows = b"".join(b"\0" + row.astype(f">u{pixels.itemsize}").tobytes() for row in pixels)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunks)
    return path


def levels(dtype, channels=4):
    """A small picture of random levels, none so low that alpha hides it."""
    top = np.iinfo(dtype).max
    return np.random.default_rng(0).integers(top // 4, top, (6, 5, channels), dtype)
