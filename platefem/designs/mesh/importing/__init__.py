"""`platefem import`: an Abaqus or CalculiX shell deck as a case."""
