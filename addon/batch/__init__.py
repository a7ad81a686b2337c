"""Headless work: Blender in worker processes, and the runs that keep them busy.

Only `exporters` and `tasks` import bpy, and only a worker imports them.
"""
