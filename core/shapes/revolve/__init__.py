"""From a drawing to a profile that is ready to sweep, and editing that profile.

1. `drawings` reads an SVG file's pieces, and `tables` a table of radius and height.
2. `pieces` joins them and picks the outline, which may be the `silhouette` of several.
3. `axis` finds the axis, and `sides` cuts out what lies beside it.
4. `cleaning` leaves an exact profile as it is, and smooths a rough one.

`outlines` runs these steps. Each says what it guessed, in `notes`. `lathe` checks the result.
"""
