"""Iterative methods, the record of a run, and the rule that stops it."""
