"""Half as many knots, as close to the curve as they get."""

from typing import Any

import bpy

op: Any = bpy.context.active_operator

op.method = "FIT"
op.target = "RATIO"
op.tolerance = 0
op.samples = False
op.join = False
op.convert_nurbs = False
op.ratio = 0.5
