"""Everything that touches Blender. Importing this package alone does not start it."""
