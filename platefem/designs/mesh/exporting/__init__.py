"""Any design as a `mesh` case: the way back from a Model and its Loads to the tables of a file."""
