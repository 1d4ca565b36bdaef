"""What is solved: the Model, its loads and its degrees of freedom."""
