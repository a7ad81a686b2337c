"""Running code as numpy 1.x does on Windows, where the default integer has 32 bits.

    with narrow_integers():
        ...

Inside, the project's modules see a numpy that makes int32 wherever the default integer is meant:
for `dtype=int`, from Python's integers, and in running sums of flags. Indices (`np.intp`) stay as
wide as they are there. Methods such as `array.astype(int)` are out of reach.
"""

import sys
from contextlib import ExitStack, contextmanager
from unittest import mock

import numpy as np

_MAKERS = [
    "arange",
    "array",
    "asarray",
    "full",
    "zeros",
    "ones",
    "empty",
    "eye",
    "fromiter",
    "indices",
    "cumsum",
    "sum",
    "prod",
    "where",
    "repeat",
    "tile",
    "stack",
    "concatenate",
]


def _is_wide(value):
    if isinstance(value, list | tuple):
        return any(map(_is_wide, value))
    return isinstance(value, np.ndarray | np.generic) and value.dtype in (np.int64, np.uint32)


def _narrowed(name):
    def make(*args, **options):
        result = getattr(np, name)(*args, **options)
        given = [*args, options.get("dtype")]
        # Which arguments give the result its type: not shapes, counts and conditions.
        typed = {"full": args[1:2], "where": args[1:], "repeat": args[:1], "tile": args[:1]}
        is_sized = name in ("zeros", "ones", "empty", "eye", "indices")
        asks_wide = any(value is np.int64 or value is np.intp for value in given)
        if asks_wide or (not is_sized and _is_wide(typed.get(name, args))):
            return result
        return result.astype(np.int32) if getattr(result, "dtype", None) == np.int64 else result

    return make


class _Numpy:
    int_ = np.int32

    def __getattr__(self, name):
        return _narrowed(name) if name in _MAKERS else getattr(np, name)


@contextmanager
def narrow_integers():
    modules = [
        module
        for name, module in list(sys.modules.items())
        if name.startswith("curvesmith.") and getattr(module, "np", None) is np
    ]
    with ExitStack() as stack:
        for module in modules:
            stack.enter_context(mock.patch.object(module, "np", _Numpy()))
        yield
