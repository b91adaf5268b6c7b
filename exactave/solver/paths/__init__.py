"""Finding one solution, by pivoting or along Lemke's path. A failure proves nothing."""
