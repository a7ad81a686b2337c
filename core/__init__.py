"""Curvesmith's mathematics on plain numpy arrays. The names in `__all__` are the public API."""

from .errors import CurvesmithError
from .fitting import fit_shape
from .geometry.chains import polyline
from .images import enlarge_image
from .qcurves import QCurve, q_basis
from .reduction import Reduction, reduce_knots
from .shapes import Mesh, Surface, read_patches, shape, write_patches
from .shapes.loft import loft
from .shapes.revolve.public import revolve
from .svg.public import reduce_svg
from .tracing import Region, trace_image

__all__ = [
    "CurvesmithError",
    "Mesh",
    "QCurve",
    "Reduction",
    "Region",
    "Surface",
    "enlarge_image",
    "fit_shape",
    "loft",
    "polyline",
    "q_basis",
    "read_patches",
    "reduce_knots",
    "reduce_svg",
    "revolve",
    "shape",
    "trace_image",
    "write_patches",
]
