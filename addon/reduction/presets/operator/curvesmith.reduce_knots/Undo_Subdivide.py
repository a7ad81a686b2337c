"""Merge only what changes nothing."""

from typing import Any

import bpy

op: Any = bpy.context.active_operator

op.method = "EXACT"
op.target = "TOLERANCE"
op.tolerance = 0
op.samples = False
op.join = False
op.convert_nurbs = False
