"""Eight patches fitted to a mesh, or a round shape to a closed outline.

`samples` spreads points evenly over the source. A function of `nets` turns free numbers into
control points that are smooth across every border, whatever the numbers. `descent` brings those
near the samples, measuring with `feet`. It finds only a nearby minimum, so `fit` races many starts,
with their poles on the axis that `directions` finds.
"""

from .fit import MESH_PARAMETERS, Fit, fit_mesh, fit_outline, fit_source

__all__ = ["MESH_PARAMETERS", "Fit", "fit_mesh", "fit_outline", "fit_source"]
