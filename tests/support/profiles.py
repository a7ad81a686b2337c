"""Profiles to revolve, and what they must give, in millimeters."""

from math import pi
from pathlib import Path

CASES = Path(__file__).parents[1] / "fixtures/cases/revolve"
PIN = [(0, 0), (10, 0), (10, 100), (30, 100), (30, 400), (10, 400), (10, 500), (0, 500)]

# Width, height, the volume of a solid, and words of the report.
SIZES = {
    "rolling-pin.svg": (60, 500, 290_000 * pi, "a solid, about the page's left edge"),
    "headed-pin.svg": (12, 48, 928 * pi, "a solid"),
    "table-leg.svg": (50, 720, 905_981, "a solid"),
    "jar-lid.svg": (80, 8, 4088 * pi, "a solid"),
    "straight-neck.svg": (90.095, 130, 0, "Joined 2 pieces"),
    "straight-floor.svg": (94.249, 130, 0, "about the outline's left side"),
    "loose-pieces.svg": (94.249, 130, 0, "Joined 3 pieces"),
    "page-margin.svg": (30, 40, 12_006, "a solid, about the outline's left side"),
    "icon-with-hole.svg": (38.45, 92, 51_715, "Left out 1 other outline"),
    "background.svg": (94.249, 130, 0, "Left out the background"),
    "points.csv": (80, 100, 0, "open at the top"),
}
