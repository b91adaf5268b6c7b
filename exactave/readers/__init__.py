"""Files, literals and Python values to exact problems. One format a module."""
