"""Jobs as people write them: job files, sweeps and output names.

This serves the command line and adds nothing to the public API.
"""
