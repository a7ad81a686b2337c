"""The methods, by the names that users give them."""

from ..search.method import Method
from .clean import Clean
from .exact import Exact
from .fit import Fit
from .published import Curvature, Extend

# Blender stores a method by its place here, so a new one goes at the end.
METHODS: dict[str, type[Method]] = {
    "FIT": Fit,
    "EXACT": Exact,
    "EXTEND": Extend,
    "CURVATURE": Curvature,
    "CLEAN": Clean,
}
