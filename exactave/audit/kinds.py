"""Every kind of claim, by its key in a claims file."""

from . import matrix_claims, run_claims, solution_claims

KINDS = matrix_claims.KINDS | solution_claims.KINDS | run_claims.KINDS
READERS = {key: kind.read for key, kind in KINDS.items()}
