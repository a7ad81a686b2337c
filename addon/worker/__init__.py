"""Blender in a process of its own, where every command that needs it does its work.

The parent process uses only `pool` and `request`, which do not import bpy. A worker runs `serve`,
which calls `tasks`, built on the other modules.
"""
