"""Jobs as people write them: quantities, job files, sweeps and output names.

This serves the command line and adds nothing to the public API.
"""
