"""Each kind of curve data as a `Source`: one reader and one writer of `Strands`."""

from .curve import read_curve
from .curves import read_curves
from .grease_pencil import read_grease_pencil
from .source import Reader

# By the type of the object. GPENCIL is Blender 4.2's, and is only there to be refused by name.
READERS: dict[str, Reader] = {
    "CURVE": read_curve,
    "CURVES": read_curves,
    "GREASEPENCIL": read_grease_pencil,
    "GPENCIL": read_grease_pencil,
}
