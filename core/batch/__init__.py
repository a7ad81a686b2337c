"""A batch is a run of many jobs. Here they are read from job files and sweeps.

This serves the command line and adds nothing to the public API.
"""
