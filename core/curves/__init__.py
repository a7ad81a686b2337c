"""Knot reduction for curves as Blender stores and draws them.

`core.reduction` knows only Bézier geometry. This package is the way there and back:

1. A reader puts one piece of Blender's data into `Strands`, whatever its kind.
2. `conversion` gives poly, Catmull-Rom and NURBS splines their Bézier form.
3. `reduce` hands all of them to `core.reduction` at once, with their attributes as channels.
4. `handle_types` gives the results their types, and `resolution` enough edges to look smooth.
5. A writer stores each `Result`. `factors` tells it how far what is laid along the curve has moved.

`edges` finds the polylines in a mesh.
"""
