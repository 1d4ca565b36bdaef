"""Making meshes: structured patches, and regions that Gmsh fills."""
