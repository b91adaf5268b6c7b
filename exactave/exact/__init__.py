"""Exact numbers, vectors and matrices, and their ways out to text and to sympy."""
