"""Presentation only: JSON, terminal text, notebooks and audit reports."""
