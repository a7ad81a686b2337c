"""Every test of live objects runs on a shape and on a q-curve."""

from dataclasses import dataclass

import bpy
import pytest
from q_objects import drawn


@dataclass
class Kind:
    """An object, and a setting that gives its reach along X. Looked up anew, as undo demands."""

    name: str
    path: str
    index: int

    @property
    def obj(self):
        return bpy.data.objects[self.name]

    @property
    def settings(self):
        return self.obj.data.curvesmith

    def set(self, value, obj=None):
        data = (obj or self.obj).data
        if self.index < 0:
            setattr(data.curvesmith, self.path.split(".")[-1], value)
        else:
            data.path_resolve(self.path)[self.index] = value

    def key(self, *frames_and_values):
        for frame, value in frames_and_values:
            self.set(value)
            self.obj.data.keyframe_insert(self.path, index=self.index, frame=frame)

    def shown(self, obj=None):
        """The value of the setting, as measured on the geometry that Blender evaluates."""
        return pytest.approx(float(drawn(obj or self.obj)[:, 0].max()), abs=1e-4)


@pytest.fixture(params=["shape", "q-curve"])
def kind(request, empty_scene):
    if request.param == "shape":
        bpy.ops.curvesmith.add_sphere(resolution=3)
        return Kind(bpy.context.object.name, "curvesmith.radius", -1)
    bpy.ops.curvesmith.add_q_curve()
    return Kind(bpy.context.object.name, "curvesmith.points[3].co", 0)
