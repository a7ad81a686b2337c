"""What Blender lays along a Curve by its knots: Bevel Start and End, a taper and textures."""

from functools import cached_property
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....core.curves.factors import MAPPINGS, Factors, matching_share, shifts
from ....core.curves.reduce import Result
from ....core.curves.strands import Strands
from ...units import in_scene_units
from .source import animated_paths

# A shift along the curve by this many tolerances does not show.
UNSEEN_SHIFT = 2
_EVERYWHERE = np.linspace(0, 1, 65)

# Textures that take no coordinates, and so none from the curve.
_NO_COORDINATES = {"TEX_COORD", "TEX_SKY", "TEX_IES", "TEX_ENVIRONMENT", "TEX_WHITE_NOISE"}


class Surface:
    """Make one before the splines are replaced. `keep` then restores what it can."""

    def __init__(self, users: list[Any]) -> None:
        self.curve = curve = users[0].data
        materials = {slot.material for user in users for slot in user.material_slots}
        trees = [material.node_tree for material in materials if material and material.node_tree]
        self.coordinates = _coordinates_used(trees)
        self.texture_space = curve.texspace_location.copy(), curve.texspace_size.copy()

    def keep(self, stored: Strands, result: Result) -> list[str]:
        """Returns a warning for each thing that could not be kept in place."""
        curve, warnings = self.curve, []
        if "Generated" in self.coordinates and curve.use_auto_texspace:
            warnings += self._keep_texture_space(result)
        if not (curve.bevel_depth or curve.extrude or curve.bevel_object):
            return warnings

        is_open = ~result.before.closed  # Blender bevels a closed spline from end to end
        if (is_open & result.changed).any():
            # A new factor would also move the tips of splines that were not reduced.
            is_free = len(result.before.counts) == len(stored.counts) and not curve.is_editmode
            paces = _Paces(result, is_open)
            for end in "start", "end":
                warnings += _keep_tip(curve, end, paces, is_free)
        users = {"its taper": curve.taper_object, "its UV coordinates": "UV" in self.coordinates}
        if names := [name for name, is_used in users.items() if is_used]:
            paces = _Paces(result, result.changed)
            if shift := paces.shift("RESOLUTION", _EVERYWHERE, "RESOLUTION", _EVERYWHERE):
                warnings.append(f"{' and '.join(names)} moved along it by up to {_length(shift)}")
        return warnings

    def _keep_texture_space(self, result: Result) -> list[str]:
        """The automatic one is the box around all handles."""
        before, after = (s.points.reshape(-1, 3) for s in (result.before, result.after))
        moves = np.stack([after.min(0) - before.min(0), after.max(0) - before.max(0)])
        if abs(moves @ result.after.metric[0].T).max() <= UNSEEN_SHIFT * result.tolerance.max():
            return []
        if self.curve.is_editmode:  # whose undo would not restore it
            return ["its Generated texture coordinates moved; Object Mode keeps them"]
        self.curve.use_auto_texspace = False
        self.curve.texspace_location, self.curve.texspace_size = self.texture_space
        return []


class _Paces:
    """The `Factors` of some splines before and after their reduction, each found when needed."""

    def __init__(self, result: Result, which: Any) -> None:
        self.result, self.which = result, which

    @cached_property
    def old(self) -> Factors:
        return Factors(self.result.before, self.which)

    @cached_property
    def new(self) -> Factors:
        return Factors(self.result.after, self.which)

    def shift(self, mapping: str, shares: Floats, other: str, others: Floats) -> float:
        """The largest shift that shows, or zero."""
        moves = shifts(self.old, mapping, shares, self.new, other, others)
        return float(np.max(moves * (moves > UNSEEN_SHIFT * self.result.tolerance[self.which])))


def _keep_tip(curve: Any, end: str, paces: _Paces, is_free: bool) -> list[str]:
    """All splines share one factor and mapping, so choose the pair that moves the tips least."""
    names = f"bevel_factor_{end}", f"bevel_factor_mapping_{end}"
    factor, mapping = (getattr(curve, name) for name in names)
    is_animated = names[0] in animated_paths(curve)
    if factor in (0, 1) and not is_animated:
        return []

    def shift(candidate: tuple[float, str]) -> float:
        if is_animated:
            return paces.shift(mapping, _EVERYWHERE, candidate[1], _EVERYWHERE)
        return paces.shift(mapping, np.array([factor]), candidate[1], np.array([candidate[0]]))

    candidates = [(factor, mapping)]
    for other in (mapping, *reversed(MAPPINGS)) if is_free else ():
        kept = is_animated or matching_share(paces.old, mapping, factor, paces.new, other)
        candidates.append((factor if is_animated else kept, other))
    best = min(candidates, key=shift)
    if best != candidates[0]:
        for name, value in zip(names, best, strict=True):
            setattr(curve, name, value)
    if not (moved := shift(best)):
        return []
    advice = "; Object Mode can keep it" if curve.is_editmode else ""
    return [f"its Bevel {end.title()} moved by up to {_length(moved)}{advice}"]


def _coordinates_used(trees: list[Any]) -> set[str]:
    """Which of "UV" and "Generated" these shader trees read."""
    used = set()
    for node in (node for tree in trees for node in tree.nodes):
        if node.type == "GROUP" and node.node_tree:
            used |= _coordinates_used([node.node_tree])
        elif node.type in {"TEX_COORD", "UVMAP"}:
            used |= {socket.identifier for socket in node.outputs if socket.is_linked}
        elif node.type.startswith("TEX_") and node.type not in _NO_COORDINATES:
            vector = node.inputs.get("Vector")
            if vector and not vector.is_linked and any(out.is_linked for out in node.outputs):
                used.add("UV" if node.type == "TEX_IMAGE" else "Generated")
    return used


def _length(value: float) -> str:
    return in_scene_units(value, "LENGTH", 2)
