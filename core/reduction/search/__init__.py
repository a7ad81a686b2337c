"""The contract of a method, the search for long spans, and the proof."""
