"""Verdicts that allow for data having been printed to a few decimals."""
