"""Outlines, drawn or traced, with their lines, corners and symmetries."""

from typing import Any

import bpy

op: Any = bpy.context.active_operator

op.method = "CLEAN"
op.target = "TOLERANCE"
op.tolerance = 0
op.samples = False
op.join = False
op.convert_nurbs = False
