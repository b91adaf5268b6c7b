"""The built-in audit of Tang et al.: its claims files and its general statements."""
