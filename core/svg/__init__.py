"""SVG path data in and out, for reducing files. This adds nothing to the public API."""
