"""Seeded drawings that were designed, and only look rough: no detail of theirs is noise.

Each kind gives polylines as (complex points, closed). Details run from bold to a few thousandths of
the drawing, and sizes are whole numbers half of the time, as typed ones are.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from skimage.measure import find_contours

from .referee import Array, as_chain

Lines = list[tuple[Array, bool]]
Random = Any


def drawing(kind: str, seed: int) -> Lines:
    """Chains with whether each is closed: some turned, and some rounded as a file would."""
    random = np.random.default_rng([seed, list(KINDS).index(kind)])
    turn = random.choice([1, 1, 1, 1j, -1, np.exp(0.25j * np.pi), np.exp(0.5j)])
    chains, decimals = [], random.choice([2, 3, 9])
    for points, closed in KINDS[kind](random):
        points = np.r_[points, points[: int(closed)]] * (1 if kind == "charts" else turn)
        points = points[np.r_[True, np.diff(points) != 0]]
        chains.append((as_chain(np.c_[points.real, points.imag].round(decimals)), closed))
    return chains


def _sizes(random: Random, low: float, high: float, count: int | None = None) -> Any:
    sizes = np.exp(random.uniform(np.log(low), np.log(high), count))
    return np.maximum(np.round(sizes), 1) if random.random() < 0.5 else sizes


def _steps(across: Array, up: Array) -> Array:
    """From the origin, across and then up, again and again."""
    return np.cumsum(np.r_[0, np.c_[across, 1j * up].ravel()])


def _on_base(edge: Array, depth: float) -> tuple[Array, bool]:
    base = 1j * (edge.imag.min() - depth)
    return np.r_[edge, edge[-1].real + base, edge[0].real + base], True


def joints(random: Random) -> Lines:
    """A sheet of finger-jointed panels."""
    thickness, panels = _sizes(random, 1, 8), []
    for index in range(random.choice([1, 1, 6, 24])):
        width, height = _sizes(random, 60, 500, 2)
        corners, finger = (
            np.array([0, width, width + 1j * height, 1j * height]),
            _sizes(random, 2, 8),
        )
        sides = []
        for start, side in zip(corners, np.roll(corners, -1) - corners, strict=True):
            pairs = max(1, int(abs(side) / (2 * finger * thickness)))
            pitch = np.full(2 * pairs, abs(side) / (2 * pairs + 1))
            sides.append(
                start + _steps(pitch, np.tile([thickness, -thickness], pairs)) * side / abs(side)
            )
        panels.append((np.concatenate(sides) + 520 * (index % 6 + index // 6 * 1j), True))
    return panels


def teeth(random: Random) -> Lines:
    """Saws, gears and knurls: even, raked, of a few sizes in turn, or growing."""
    count, period = int(_sizes(random, 12, 500)), random.choice([1, 1, 2, 3, 5])
    heights = np.resize(_sizes(random, 0.7, 4, period), count) * np.linspace(
        1, random.choice([1, 2]), count
    )
    shapes = (
        [0, 0.5 + 1j],
        [0, 0.9 + 1j],
        [0, 0.25 + 1j, 0.5 + 1j, 0.75],
        [0, 0.3 + 0.8j, 0.8 + 1j, 0.7 + 0.2j],
    )
    tooth, pitch = np.array(shapes[random.integers(4)]), _sizes(random, 2, 6)
    edge = (
        pitch * (np.arange(count)[:, None] + np.real(tooth))
        + 1j * np.outer(heights, np.imag(tooth))
    ).ravel()
    radius = count * pitch / (2 * np.pi)
    wheel = (radius + edge.imag) * np.exp(1j * edge.real / radius)
    return [[(edge, False), _on_base(edge, 20), (wheel, True)][random.integers(3)]]


def stairs(random: Random) -> Lines:
    """Flights with landings, steps of any size, and stepped pyramids."""
    count = int(_sizes(random, 6, 200))
    treads, rises = (np.full(count, size) for size in _sizes(random, 1, 30, 2))
    if random.random() < 0.5:
        treads[:: random.integers(5, 16)] *= random.integers(2, 6)
    elif random.random() < 0.6:
        treads, rises = _sizes(random, 1, 9, count), _sizes(random, 1, 9, count)
    edge = _steps(treads, rises)
    pyramid = np.r_[edge, 2 * edge[-1].real + 9 - edge[::-1].conj()]
    return [[(edge, False), _on_base(edge, 5), (pyramid, True)][random.integers(3)]]


def combs(random: Random) -> Lines:
    """Combs, heat sinks, rulers and bar codes."""
    count = int(_sizes(random, 8, 200))
    lengths = np.resize(_sizes(random, 1, 40, random.choice([1, 1, 5, count])), count)
    widths = np.resize(_sizes(random, 1, 4, random.choice([1, 2, count])), 2 * count)
    return [_on_base(_steps(widths, np.c_[lengths, -lengths].ravel()), _sizes(random, 2, 60))]


def meanders(random: Random) -> Lines:
    """Greek keys, Hilbert's curve, and a circuit board's track with its corners cut."""
    key = np.cumsum(np.tile([3j, 3, -2j, -1, 1j, -1, -2j, 3], int(_sizes(random, 4, 90))))
    hilbert = np.zeros(1, dtype=complex)
    for size in 2 ** np.arange(random.integers(3, 7)):
        turned, far = 1j * hilbert.conj(), 2 * size - 1 + (size - 1) * 1j
        hilbert = np.r_[turned, hilbert + size * 1j, hilbert + size * (1 + 1j), far - turned]
    rise = _sizes(random, 1, 12) * 1j
    track = [2, 1 + 1j, rise, 1 + 1j, 2, 1 - 1j, -rise, 1 - 1j]
    track = np.cumsum(np.tile(track, int(_sizes(random, 4, 80))))
    return [([key, hilbert, track][random.integers(3)], False)]


def codes(random: Random) -> Lines:
    """The outlines of a matrix code's modules, at times on a large label."""
    side = 17 + 4 * int(_sizes(random, 1, 25))
    modules = np.pad(random.random((side, side)) < 0.5, 1)
    borders = find_contours(np.kron(modules, np.ones((2, 2))), 0.5)
    lines = [(np.round((border[:-1] + 0.5) / 2 + 1e-6) @ [1, 1j], True) for border in borders]
    label = np.array([0, 9, 9 + 6j, 6j]) * side - 5 - 5j
    return lines + [(label, True)] * (random.random() < 0.5)


def charts(random: Random) -> Lines:
    """Lines, areas, steps and histograms of noisy data."""
    lines, count = [], int(_sizes(random, 15, 800))
    x = np.arange(count) * _sizes(random, 1, 8)
    for _ in range(random.choice([1, 1, 4])):
        noise = random.normal(size=count) * x[-1] * _sizes(random, 1, 60) / 2000
        bell = x[-1] * np.exp(-((x / x[-1] - 0.5) ** 2) * 20) / 2
        y = [np.cumsum(noise) / 2, bell + noise, bell][random.integers(3)]
        y = y.round(random.choice([0, 1, 9]))
        line, steps = x + 1j * y, _steps(np.diff(x), np.diff(y))
        is_pixelated = (y == bell.round()).all()  # a smooth curve in whole steps is a trace
        forms = [(line, False), _on_base(line, 9), (steps, False), _on_base(steps, 9)]
        lines.append(forms[random.integers(2 if is_pixelated else 4)])
    return lines


def schematics(random: Random) -> Lines:
    """Wires with resistors, square waves and jogs."""
    resistor = [1 + 2j, *[2 - 4j, 2 + 4j] * 2, 2 - 4j, 1 + 2j]
    parts = resistor, [2j, 3, -2j, 3] * 6, [1 + 1j], [2j], [1 + 3j, 1 - 7j, 1 + 4j]
    wires = []
    for row in range(random.choice([1, 3, 20])):
        chosen = [parts[index] for index in random.integers(5, size=random.integers(1, 14))]
        moves = np.concatenate([[_sizes(random, 3, 80), *part] for part in chosen])
        wires.append((np.cumsum(np.r_[30j * row, moves, 20]), False))
    return wires


def profiles(random: Random) -> Lines:
    """Half of a turned shaft, with shoulders, grooves, chamfers and tapers."""
    count = int(_sizes(random, 4, 70))
    lengths, shoulders = _sizes(random, 1, 60, count), _sizes(random, 1, 5, count)
    shoulders = shoulders * random.choice([-1, 1], count)
    slopes = abs(shoulders) * random.choice([0, 0, 1, 4], count) * (random.random() < 0.6)
    edge = np.cumsum(np.r_[0, np.c_[lengths, slopes + 1j * shoulders].ravel(), 9])
    return [_on_base(edge, 5) if random.random() < 0.5 else (edge, False)]


KINDS: dict[str, Callable[[Random], Lines]] = {
    kind.__name__: kind
    for kind in (joints, teeth, stairs, combs, meanders, codes, charts, schematics, profiles)
}
