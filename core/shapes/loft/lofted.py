"""A lofted surface: a net with its caps, and UVs that follow its lengths."""

import json
from math import radians
from typing import Self

import numpy as np

from ...arrays import Floats, Ints
from ...errors import CurvesmithError
from ...geometry import chains
from ..meshing.grid import Grid
from ..surface.net import connect
from ..surface.patches import quadrature
from ..surface.surface import MAX_PATCHES, Surface, Topology
from .caps import cap_of, in_its_plane

# Smooth shading across more than this shows as a smear.
CREASE_ANGLE = radians(8)
# A row or a column is one point, or a net is closed, within this share of its size.
WELD = 1e-6
# The caps' share of the picture, above the sides.
CAP_UVS = 0.25


class Lofted(Surface):
    def __init__(self, points: Floats, indices: Ints, uvs: Floats) -> None:
        """The patches face outwards. `uvs` are their control points in the picture."""
        self.points, self.uvs = points, uvs
        self.net = connect(points, indices, CREASE_ANGLE, is_oriented=True)
        self._grid = Grid(self.net, uvs=uvs.astype(np.float32).tobytes())

    @classmethod
    def of(cls, rows: Floats, has_caps: bool) -> Self:
        """From a net (v, u, xyz)."""
        if (count := (rows.shape[0] // 3) * (rows.shape[1] // 3)) > MAX_PATCHES:
            raise CurvesmithError(
                f"The loft needs {count:,} patches, and the limit is {MAX_PATCHES:,}: "
                "use fewer curves, or raise the tolerance"
            )
        rows = _welded(_welded(rows).swapaxes(0, 1)).swapaxes(0, 1)
        if _faces_inwards(rows):
            rows = rows[:, ::-1]
        is_tube = np.array_equal(rows[:, 0], rows[:, -1]) and not np.array_equal(rows[0], rows[-1])
        is_tube &= not is_flat(rows)  # a washer, whose caps would lie on it
        rings = [ring for ring in (rows[0], rows[-1, ::-1]) if np.ptp(ring, axis=0).any()]
        caps = [(ring, cap_of(ring)) for ring in rings] if has_caps and is_tube else []
        caps = [(ring, cap) for ring, cap in caps if cap is not None]

        patches, uvs = [_patches(rows)], [_patches(_side_uvs(rows) * (1, 1 - CAP_UVS * bool(caps)))]
        for number, (ring, cap) in enumerate(caps):
            flat = in_its_plane(cap, ring)[..., :2]
            patches.append(cap)
            uvs.append(
                CAP_UVS * (0.48 * flat / abs(flat).max() + (number + 0.5, 1 / CAP_UVS - 0.5))
            )
        _, first, same = np.unique(np.vstack(patches).reshape(-1, 3) + 0.0, True, True, axis=0)
        kept, indices = np.unique(first[same.ravel()], return_inverse=True)
        return cls(
            np.vstack(patches).reshape(-1, 3)[kept], indices.reshape(-1, 4, 4), np.vstack(uvs)
        )

    @classmethod
    def from_text(cls, text: str) -> Self:
        points, indices, uvs = map(np.array, json.loads(text))
        return cls(points.reshape(-1, 3), indices.reshape(-1, 4, 4), uvs.reshape(-1, 4, 4, 2))

    def as_text(self) -> str:
        """As a shape stores it, so that it does not change with later ways of lofting."""
        arrays = self.points, self.net.indices, self.uvs.round(4)
        return json.dumps([array.ravel().tolist() for array in arrays], separators=(",", ":"))

    def _topology(self, name: str) -> Topology:
        return self._grid if name == "GRID" else super()._topology(name)


def is_flat(rows: Floats) -> bool:
    points = rows.reshape(-1, 3)
    spreads = np.linalg.eigvalsh(np.cov(points.T))
    return bool(spreads[0] < (100 * WELD) ** 2 * spreads[2])


def _patches(rows: Floats) -> Floats:
    """Band by band."""
    bands = chains.cubics_of(rows.swapaxes(0, 1))  # (u spans, 4, v, ...)
    return (
        chains.cubics_of(bands.transpose(2, 0, 1, 3))
        .swapaxes(1, 2)
        .reshape(-1, 4, 4, rows.shape[2])
    )


def _welded(rows: Floats) -> Floats:
    """With ends that are nearly one point, or nearly each other, made exactly so."""
    rows, reach = rows.copy(), WELD * np.ptp(rows, axis=(0, 1)).max()
    for end in 0, -1:
        if np.ptp(rows[end], axis=0).max() < 100 * reach:
            rows[end] = rows[end].mean(axis=0)
    if abs(rows[0] - rows[-1]).max() < 10 * reach:
        rows[-1] = rows[0]
    return rows


def _faces_inwards(rows: Floats) -> bool:
    """Seen from the middle of each section. A flat sheet faces up."""
    patches = _patches(rows)
    positions, areas = quadrature(patches, points=3)
    by_band = positions.reshape(len(rows) // 3, -1, 3)
    flux = np.sum((by_band - by_band.mean(axis=1, keepdims=True)) * areas.reshape(by_band.shape))
    is_sheet = abs(flux) < 1e-3 * np.linalg.norm(areas, axis=-1).sum() ** 1.5
    return bool((areas.sum(axis=(0, 1)) @ (1e-4, -1e-2, 1) if is_sheet else flux) < 0)


def _side_uvs(rows: Floats) -> Floats:
    """By the mean lengths of the net's legs: u across the picture, and v down it."""
    v, u = (np.linalg.norm(np.diff(rows, axis=k), axis=2).mean(axis=1 - k).cumsum() for k in (0, 1))
    return np.stack(np.meshgrid(np.r_[0, u / u[-1]], 1 - np.r_[0, v / v[-1]]), axis=-1)
