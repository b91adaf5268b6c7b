"""The problem, the forms that it can be stated in, and the one system that they reduce to."""
