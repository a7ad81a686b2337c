"""Writing arrays into geometry, local or not."""

from typing import Any

import numpy as np

from ...core.arrays import Floats


def foreach_set(collection: Any, name: str, values: Floats) -> None:
    """Blender's `foreach_set`, which does nothing, silently, to linked and overridden data.

    Those still follow their animation and overridden settings, at one Python call for each item.
    """
    data = collection.id_data
    if not (data.library or data.override_library):
        collection.foreach_set(name, np.ravel(values))
    elif len(collection):
        rows = np.reshape(values, (len(collection), -1))
        items = (rows[:, 0] if rows.shape[1] == 1 else rows).tolist()
        for item, value in zip(collection, items, strict=True):
            setattr(item, name, value)
