"""Making each fruit a little different: space is bent by a few long waves, chosen by a seed.

Each knot of the net follows the waves, and the handles around it follow their derivative there. So
what was in line stays in line, and the surface as smooth as it was. Stored files rebuild from this:
what a seed gives must not change.
"""

from random import Random

import numpy as np

from ...arrays import Floats

_WAVES = 6
_WAVE_NUMBERS = (1.3, 2.6)  # in radians for each half of the outer size; patches follow no more
_STEEPEST = 0.17  # of each wave at full variation: together they never fold space
_STEP = 1e-20  # an imaginary step gives a derivative without rounding


def varied(rows: Floats, floor: float, amount: float, seed: int) -> Floats:
    """Rows (row, 12, xyz) of about unit size. Whatever is at the height `floor` stays at it."""
    row, column = (3 * ((np.arange(count) + 1) // 3) for count in rows.shape[:2])
    knots = rows[row][:, column % 12]
    moves = _moves(knots + 1j * _STEP * (rows - knots), floor, seed)
    return rows + amount * (np.real(moves) + np.imag(moves) / _STEP)


def _moves(points: Floats, floor: float, seed: int) -> Floats:
    chance = Random(seed)  # whose `random`, unlike numpy's generators, is the same in every version
    draws = np.array([chance.random() for _ in range(6 * _WAVES)]).reshape(6, _WAVES)
    numbers = np.interp(draws[4], (0, 1), _WAVE_NUMBERS)
    phases = points @ (_directions(*draws[:2]) * numbers) + 2 * np.pi * draws[5]
    moves = np.sin(phases) @ (_directions(*draws[2:4]) * _STEEPEST / numbers).T
    moves[..., 2] *= (points[..., 2] - floor) / 2
    return moves


def _directions(up: Floats, around: Floats) -> Floats:
    """(xyz, wave), spread evenly over the sphere."""
    z, angle = 2 * up - 1, 2 * np.pi * around
    return np.stack([np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z])
