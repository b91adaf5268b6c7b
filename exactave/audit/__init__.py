"""From examples to verdicts. It knows no particular paper."""
