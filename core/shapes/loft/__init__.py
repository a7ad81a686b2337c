"""Loft: bicubic patches through any drawn curves.

Every case is a Gordon surface: a spline across the sections, plus, for each guide, what that misses
it by, faded out towards the other guides. `build` runs these stages in order:

cleaning    Dense or shaky curves get few knots. Each becomes a `curve`, measured by its length.
roles       Which are sections, guides or a path, by their `contacts`.
lining_up   The sections' order, direction and start, and which of their corners are partners.
compatible  All sections get the same knots, and so do all guides.
nets        The control net, by the `spline` across the sections. Along a path or two rails, the
            sections are carried in `frames`.
lofted      The surface, with its `caps` and its UVs. `piercing` finds where it crosses itself.

Along a section runs u, and across the sections v. A net's rows are (v, u, xyz), and each row and
column is a chain.
"""

from .build import Loft, build_loft, loft
from .lofted import Lofted
from .options import LOFT_PARAMETERS, Options

__all__ = ["LOFT_PARAMETERS", "Loft", "Lofted", "Options", "build_loft", "loft"]
