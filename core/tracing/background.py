"""What is left out of a tracing: transparency, and a plain background."""

import numpy as np

from ..arrays import Bools, Floats, Ints

# A background takes up this share of the picture's edge, or the second if it is as white as paper.
SURROUNDS, PAPER_SURROUNDS, PAPER = 0.97, 0.4, 0.9
# A color is transparency below this opacity.
CLEAR = 0.1
# What is left out goes on for this many pixels beyond the edge, if it takes up this share of that.
MARGIN, GOES_ON = 3, 0.75


def background_of(labels: Ints, palette: Floats) -> int | None:
    is_paper = palette.min(axis=0) > PAPER
    least = np.where(is_paper, PAPER_SURROUNDS, SURROUNDS)
    found = np.flatnonzero(_shares_of_edge(labels, len(least)) > least)
    return int(found[0]) if len(found) else None


def framed(labels: Ints, picture: Floats, colors: Floats, is_shown: Bools) -> tuple[Ints, Floats]:
    """With a margin of what is left out, so that a logo that was cropped tight is not cut flat."""
    shares = _shares_of_edge(labels, len(is_shown)) * ~is_shown
    if shares.sum() < GOES_ON:
        return labels, picture
    label = shares.argmax()
    layers = zip((labels, *picture), (label, *colors[:, label]), strict=True)
    labels, *channels = (np.pad(layer, MARGIN, constant_values=value) for layer, value in layers)
    return labels, np.array(channels)


def _shares_of_edge(labels: Ints, count: int) -> Floats:
    edge = np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    return np.bincount(edge, minlength=count) / len(edge)
