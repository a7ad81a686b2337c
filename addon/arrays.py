"""Blender's collections as numpy arrays."""

from typing import Any

import numpy as np

from ..core.arrays import Floats


def read_array(items: Any, name: str, dtype: Any, *shape: int) -> Floats:
    """One property of all the items, a row each. `shape` is that of one value."""
    values = np.empty((len(items), *shape), dtype=dtype)
    items.foreach_get(name, values.ravel())
    return values
