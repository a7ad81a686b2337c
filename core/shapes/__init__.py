"""Shapes of bicubic patches, patch files, and the meshes of both."""

from .files.patch_files import read_patches, write_patches
from .solids.solid import shape
from .surface.surface import Mesh, Surface

__all__ = ["Mesh", "Surface", "read_patches", "shape", "write_patches"]
