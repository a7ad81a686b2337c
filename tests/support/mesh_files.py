"""Readers of exported meshes that owe nothing to Blender. Sizes come out in the file's unit."""

import re
import struct
import zlib

import numpy as np
import trimesh


def read_mesh(path):
    """The file's triangles, with vertices that a format splits along UV seams joined again."""
    reader = {".fbx": _read_fbx, ".usda": _read_usda}.get(path.suffix.lower())
    mesh = reader(path) if reader else trimesh.load(path, force="mesh", process=False)
    vertices, index = np.unique(mesh.vertices, axis=0, return_inverse=True)
    return trimesh.Trimesh(vertices, index.ravel()[mesh.faces], process=False)


def from_polygons(vertices, counts, corners):
    polygons = np.split(np.asarray(corners, dtype=int), np.cumsum(counts, dtype=int)[:-1])
    fans = [(p[0], p[i], p[i + 1]) for p in polygons for i in range(1, len(p) - 1)]
    return trimesh.Trimesh(np.reshape(vertices, (-1, 3)), fans, process=False)


def usda_array(text, name):
    values = re.search(rf"\[\] {name} = \[(.*?)\]", text)[1]
    return np.array(re.findall(r"[-\d.e+]+", values), dtype=float)


def _read_usda(path):
    text = path.read_text(encoding="utf-8")
    assert re.search(r'metersPerUnit = 1\n\s*upAxis = "Z"', text)
    names = ("points", "faceVertexCounts", "faceVertexIndices")
    return from_polygons(*(usda_array(text, name) for name in names))


def _read_fbx(path):
    """One mesh, placed by its model's transform, in metres."""
    nodes = list(_fbx_nodes(path.read_bytes(), position=27))
    arrays = {name: values[0] for name, values in nodes if values}
    settings = {values[0]: values[4:] for name, values in nodes if name == b"P"}  # the last wins
    assert settings[b"UpAxis"] == [1]
    corners = arrays[b"PolygonVertexIndex"]  # a polygon's last index is stored inverted
    counts = np.diff(np.flatnonzero(corners < 0), prepend=-1)
    mesh = from_polygons(arrays[b"Vertices"], counts, np.where(corners < 0, ~corners, corners))
    mesh.apply_scale(settings[b"Lcl Scaling"])
    mesh.apply_transform(
        trimesh.transformations.euler_matrix(*np.radians(settings[b"Lcl Rotation"]))
    )
    return mesh.apply_scale(settings[b"UnitScaleFactor"][0] / 100)


def _fbx_nodes(data, position):
    """Every node's name and values, in the binary format of version 7.4."""
    scalars = {"C": "?", "B": "?", "Y": "h", "I": "i", "L": "q", "F": "f", "D": "d"}
    while True:
        end, count, _, name_length = struct.unpack_from("<IIIB", data, position)
        if not end:
            return
        position += 13 + name_length
        name, values = data[position - name_length : position], []
        for _ in range(count):
            kind, position = chr(data[position]), position + 1
            if kind in scalars:
                values += struct.unpack_from("<" + scalars[kind], data, position)
                position += struct.calcsize(scalars[kind])
                continue
            header = struct.unpack_from("<I" if kind in "SR" else "<III", data, position)
            position += 4 * len(header) + header[-1]
            raw = data[position - header[-1] : position]
            if kind not in "SR":
                raw = zlib.decompress(raw) if header[1] else raw
                raw = np.frombuffer(raw, "<" + scalars[kind.upper()])
            values.append(raw)
        yield name, values
        if position < end:
            yield from _fbx_nodes(data, position)
        position = end
