"""Between straight and premultiplied alpha."""

import numpy as np

from ..arrays import Floats

# Color at less alpha than this part of its own value is light that covers nothing, such as fire.
GLOW_ALPHA = 1e-6
# Rounds to zero in a 16-bit file, yet can be divided out again.
LEAST_ALPHA = 1e-6


def premultiplied(pixels: Floats) -> Floats:
    """RGBA pixels with premultiplied alpha, from which even clear colors can be regained."""
    alpha = np.maximum(pixels[..., 3:], LEAST_ALPHA)
    return np.concatenate([pixels[..., :3] * alpha, alpha], axis=-1)


def unpremultiplied(pixels: Floats) -> Floats | None:
    """RGBA pixels with straight alpha, or None if they have a glow, which that cannot express."""
    color, alpha = pixels[..., :3], pixels[..., 3:]
    if ((alpha < 1) & (alpha < GLOW_ALPHA * np.abs(color))).any():
        return None
    straight = pixels.copy()
    np.divide(color, alpha, out=straight[..., :3], where=(alpha > 0) & np.isfinite(alpha))
    return straight


def split_glow(pixels: Floats) -> tuple[Floats, Floats]:
    """Premultiplied pixels as a surface with straight alpha, and the light that is added to it.

    The surface is no brighter than white, or than the brightest pixel would be if it were opaque.
    """
    color, alpha = pixels[..., :-1], pixels[..., -1:]
    cover = np.maximum(alpha, 0)
    brightest = max(1.0, float(np.abs(color).max()) / max(1.0, float(alpha.max())))
    covered = np.clip(color, -brightest * cover, brightest * cover)
    glow = color - covered
    np.divide(covered, cover, out=covered, where=cover > 0)
    return np.concatenate([covered, alpha], axis=-1), glow
