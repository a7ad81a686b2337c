"""Rational q-Bézier curves (Huang, on Phillips' basis) and Lupaş q-Bézier curves (Han et al.)."""

from .basis import q_basis
from .curve import QCurve

__all__ = ["QCurve", "q_basis"]
