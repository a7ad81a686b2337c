"""Patch files and STEP."""
