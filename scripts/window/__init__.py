"""Driving real Blender's window with simulated events. Only `launch` runs outside Blender."""
