"""The least data, where looks matter less than size."""

from typing import Any

import bpy

op: Any = bpy.context.active_operator

op.method = "FIT"
op.target = "TOLERANCE"
op.tolerance = 0
op.samples = False
op.join = False
op.convert_nurbs = False
