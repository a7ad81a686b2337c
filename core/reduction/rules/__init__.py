"""What a reduction must not change, and how many knots it may leave."""
