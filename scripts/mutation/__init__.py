"""The parts of `mutate.py`: what to change, which tests to run, and where."""
