"""The data, and geometry on it. Nothing here knows of a method."""
