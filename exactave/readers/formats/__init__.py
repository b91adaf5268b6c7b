"""One file format a module. Each turns bytes or text into values that are not yet numbers."""
