"""What the user sees of a live object, and the bases for each kind's operators and panels."""
