"""SVG path data in and out, for reducing drawings."""
