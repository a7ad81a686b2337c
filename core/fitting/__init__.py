"""Eight patches fitted to a mesh or a point cloud, or a round shape to a closed outline.

`samples` spreads points evenly over the source, and `debris` picks those of its body. A function of
`nets` turns free numbers into control points that are smooth across every border, whatever the
numbers. `descent` brings those near the samples, measuring with `feet` and held back by `bends`. It
finds only a nearby minimum, so `fit` races many starts, with their poles on the axis that
`directions` finds. `measures` gives the distances of the `result`.
"""

from .fit import MESH_PARAMETERS, fit_outline, fit_shape, fit_source
from .result import Fit

__all__ = ["MESH_PARAMETERS", "Fit", "fit_outline", "fit_shape", "fit_source"]
