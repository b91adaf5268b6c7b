"""Exact linear algebra, and the floating-point guesses that speed it up."""
