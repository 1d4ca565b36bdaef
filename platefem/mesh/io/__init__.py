"""Users' own geometry and meshes, read into a SurfaceMesh."""
