"""Facts about the matrices, each with a witness. `exactave.checker` is their public front."""
