"""Deciding the solution set: the cheapest proof first, then a search over signs."""
