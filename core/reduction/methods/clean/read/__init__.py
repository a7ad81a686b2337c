"""Reading a curve as a designer would: as lines and arcs, which meet smoothly or at corners."""
