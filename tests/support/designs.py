"""Outlines as a designer would draw them, from SVG path data, with a diagonal of about one."""

import numpy as np
import svgelements

_PATHS = {
    "letter D": "M0 0H30C55 0 70 16 70 40C70 64 55 80 30 80H0Z",
    "rounded box": "M12 0H68C74.63 0 80 5.37 80 12V48C80 54.63 74.63 60 68 60H12"
    "C5.37 60 0 54.63 0 48V12C0 5.37 5.37 0 12 0Z",
    "arrow": "M0 22H45V0L80 33L45 66V44H0Z",
    "shield": "M0 75V35C0 15 18 5 32 0C46 5 64 15 64 35V75L32 66Z",
    "ellipse": "M84 28C84 43.46 65.2 56 42 56C18.8 56 0 43.46 0 28C0 12.54 18.8 0 42 0"
    "C65.2 0 84 12.54 84 28Z",
    "hook": "M0 0H16V48C16 58 24 64 34 64C44 64 50 58 52 50L67 54C63 70 50 79 34 79"
    "C14 79 0 66 0 48Z",
}


def outline(data):
    points = []
    for part in svgelements.Path(data):
        if isinstance(part, svgelements.CubicBezier):
            points += [part.start, part.control1, part.control2]
        elif not isinstance(part, svgelements.Move) and part.start != part.end:
            points += [part.point(t) for t in (0, 1 / 3, 2 / 3)]
    return np.array([(p.x, p.y, 0) for p in [*points, points[0]]]) / 100


DESIGNS = {name: outline(data) for name, data in _PATHS.items()}


def emblem(seed):
    """A random outline of lines and fillets, which is symmetric for even seeds."""
    random = np.random.default_rng(seed)
    count = random.integers(3, 6) if seed % 2 == 0 else random.integers(4, 9)
    angles = (np.arange(count) + random.uniform(0.2, 0.8, count)) / count * np.pi * (1 + seed % 2)
    corners = np.round(random.uniform(2, 5, count) * np.exp(1j * angles), 1)
    for index in np.flatnonzero(random.random(count - 1) < 0.5):
        step = corners[index + 1] - corners[index]
        corners[index + 1] = corners[index] + max(step.real, 1j * step.imag, key=abs)
    fillets = random.choice([0, 0, 0.1, 0.25, 0.4], count)
    if seed % 2 == 0:
        corners, fillets = np.r_[corners, corners[::-1].conj()], np.r_[fillets, fillets[::-1]]
    ways = np.roll(corners, 1) - corners, np.roll(corners, -1) - corners
    reach = fillets * np.minimum(*np.abs(ways))
    starts, ends = (corners + way / abs(way) * reach for way in ways)
    points = []
    for corner, start, end, onward in zip(corners, starts, ends, np.roll(starts, -1), strict=True):
        if start != end:
            points += [start, start + 0.56 * (corner - start), end + 0.56 * (corner - end)]
        points += list(np.linspace(end, onward, 4)[:3])
    z = np.array([*points, points[0]])
    chain = np.c_[z.real - z.real.min(), z.imag - z.imag.min(), 0 * z.real]
    return chain / np.linalg.norm(chain.max(axis=0)) + [0.1, 0.1, 0]


def scrawl(seed, grain=0.0, dimensions=2):
    """The points of a looping stroke about 60 across, rounded to `grain` as a pen's are."""
    random = np.random.default_rng(seed)
    waves, t = np.arange(1, 9), np.linspace(0, 3, random.integers(30, 160))[:, None, None]
    heights = 25 * random.normal(size=(dimensions, 8)) / waves**1.2
    points = (heights * np.sin(waves * t + random.uniform(0, 7, (dimensions, 8)))).sum(axis=2)
    return np.round(points / grain) * grain if grain else points
