"""A loft's settings."""

from dataclasses import dataclass

from ..parameters import Choice, Parameter

LOFT_PARAMETERS = (
    Parameter(
        "caps",
        "Caps",
        "What to do with an end that is closed and flat",
        "CHOICE",
        default="FILL",
        choices=(
            Choice("FILL", "Fill", "Close it, to make a solid"),
            Choice("NONE", "None", "Leave it open"),
        ),
    ),
    Parameter(
        "ends",
        "Ends",
        "Whether the last section leads back to the first",
        "CHOICE",
        default="APART",
        choices=(
            Choice(
                "APART",
                "Apart",
                "From the first section to the last, unless a closed guide or path leads on",
            ),
            Choice("RING", "Ring", "On from the last section to the first"),
        ),
    ),
    Parameter(
        "smoothness",
        "Smoothness",
        "From straight (0) to smooth (1) between sections",
        "FACTOR",
        1.0,
    ),
    Parameter(
        "section_order",
        "Order",
        "In which order it passes through the sections",
        "CHOICE",
        default="AUTO",
        choices=(
            Choice("AUTO", "Automatic", "By the shortest way, or along the guides"),
            Choice(
                "LISTED", "Listed", "By the objects' names, and then the order of their splines"
            ),
        ),
    ),
    Parameter(
        "twist",
        "Twist",
        "Turns to add from the first closed section to the last. Corners go on to other partners",
        "FACTOR",
        default=0.0,
        minimum=-1,
    ),
)


@dataclass(frozen=True)
class Options:
    caps: str = "FILL"
    ends: str = "APART"
    smoothness: float = 1
    section_order: str = "AUTO"
    twist: float = 0
    tolerance: float = 0  # for cleaning; 0 suits it to each curve

    @classmethod
    def of(cls, tolerance: float = 0, **values: object) -> "Options":
        """From values that are checked."""
        given = [p for p in LOFT_PARAMETERS if p.name in values]
        return cls(tolerance=tolerance, **{p.name: p.check(values[p.name]) for p in given})
