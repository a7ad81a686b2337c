"""Headless work: Blender in worker processes, and the runs that keep them busy.

The parent process uses `runs`, `cluster`, `record`, `files` and `workers`, none of which imports
bpy. A worker runs `serve`, which calls `tasks`, built on `stage`, `curve_files` and `exporters`.
"""
