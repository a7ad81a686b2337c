import bpy
import pytest

import curvesmith


@pytest.fixture(autouse=True)
def empty_scene(capfd):
    """Start from an empty file, and fail on a traceback that Blender printed and swallowed."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    curvesmith.register()
    yield
    curvesmith.unregister()
    assert "Traceback" not in capfd.readouterr().err
