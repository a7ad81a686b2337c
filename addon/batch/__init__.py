"""A batch, which is a run of many jobs: on this machine or a cluster, with its record."""
