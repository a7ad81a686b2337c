"""A drawing that was photographed on paper, whose light changes slowly across it."""

import numpy as np

from ..arrays import Floats

# The paper is looked at in about this many blocks each way. In each, this share is darker than it.
BLOCKS, DARKER = 10, 0.85
# Its light varies by more than the first factor in all, but by less than the second between blocks.
UNEVEN, GRADUAL = 1.08, 1.6
# Most of the picture is this near the paper's brightness.
BLANK = 0.88


def evenly_lit(picture: Floats) -> Floats | None:
    """The picture divided by its paper's color; None if it shows no unevenly lit paper."""
    height, width = picture.shape[1:]
    if min(height, width) < 4 * BLOCKS or picture[3].min() < 1:
        return None
    rows, columns = (
        np.linspace(0, side - 1, 24 * BLOCKS).astype(np.intp) for side in (height, width)
    )
    blocks = picture[:3, rows[:, None], columns].reshape(3, BLOCKS, 24, BLOCKS, 24)
    paper = np.quantile(blocks, DARKER, axis=(2, 4)) + 1e-3
    steps = max(abs(np.diff(np.log(paper), axis=axis)).max() for axis in (1, 2))
    gray = paper.mean(axis=0)
    is_blank = blocks.mean(axis=0) > BLANK * gray[:, None, :, None]
    # Flat colors side by side also differ little, but not from every block to the next.
    is_sloping = np.hypot(*np.gradient(np.log(gray))) > np.log(UNEVEN) / BLOCKS / 2
    if steps > np.log(GRADUAL) or np.mean(is_sloping) < 0.6 or np.mean(is_blank) < 0.6:
        return None
    light = _interpolation(height) @ paper.astype(np.float32) @ _interpolation(width).T
    return np.concatenate([np.minimum(picture[:3] / light, 1), picture[3:]])


def _interpolation(pixels: int) -> Floats:
    """(pixels, blocks): straight lines between the blocks' middles, and on to the edges."""
    at = (np.arange(pixels) + 0.5) * BLOCKS / pixels - 0.5
    first = np.clip(np.floor(at), 0, BLOCKS - 2)[:, None]
    offsets, share = np.arange(BLOCKS) - first, at[:, None] - first
    return ((offsets == 0) * (1 - share) + (offsets == 1) * share).astype(np.float32)
