"""From a claims file to its examples: constructors, formulas and statements."""
