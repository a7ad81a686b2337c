"""Image enlargement with rational q-curves."""

from .enlargement import enlarge_image

__all__ = ["enlarge_image"]
