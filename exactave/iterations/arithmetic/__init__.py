"""The two arithmetics that steps run in: proved values, and plain float64."""
