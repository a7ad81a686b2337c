"""Shapes of bicubic patches, patch files, and the meshes of both."""

from .patch_files import read_patches, write_patches
from .solid import shape
from .surface import Mesh, Surface

__all__ = ["Mesh", "Surface", "read_patches", "shape", "write_patches"]
