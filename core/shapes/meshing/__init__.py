"""From a surface's patches to the vertices and faces of a mesh."""
