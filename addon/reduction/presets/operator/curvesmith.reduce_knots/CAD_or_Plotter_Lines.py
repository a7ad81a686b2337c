"""Loose lines and flattened arcs become whole, smooth outlines."""

from typing import Any

import bpy

op: Any = bpy.context.active_operator

op.method = "CLEAN"
op.target = "TOLERANCE"
op.tolerance = 0
op.samples = True
op.join = True
op.convert_nurbs = True
