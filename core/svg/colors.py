"""CSS's many ways to write a color, brought down to names and #rrggbb."""

import colorsys
import re

import numpy as np

from .paths import NUMBER
from .styles import Style

_HEX = re.compile(r"(#[0-9a-f]{6})(?:[0-9a-f]{2})?|(#[0-9a-f]{3})[0-9a-f]?")
_PART = rf"({NUMBER})(%|deg|)"
_FUNCTION = re.compile(rf"(rgb|hsl)a?\(\s*{_PART}[\s,]+{_PART}[\s,]+{_PART}\s*(?:[,/].*)?\)")


def plain_color(style: Style) -> str | None:
    """Its fill without opacity, which may be "none"; None for a gradient, a pattern and such."""
    fill = style.values["fill"].lower()
    if fill == "currentcolor":
        fill = style.values.get("color", "black").lower()
    if fill.isalpha():
        return "none" if fill == "transparent" else fill
    if match := _HEX.fullmatch(fill):
        return match[1] or match[2]
    if not (match := _FUNCTION.fullmatch(fill)):
        return None
    values = np.nan_to_num(np.array(match.groups()[1::2], dtype=float))
    if match[1] == "hsl":
        saturation, lightness = np.clip(values[1:] / 100, 0, 1)
        shares = colorsys.hls_to_rgb(values[0] / 360, lightness, saturation)
    else:
        shares = values / [100 if unit == "%" else 255 for unit in match.groups()[2::2]]
    return "#" + np.rint(255 * np.clip(shares, 0, 1)).astype(np.uint8).tobytes().hex()
