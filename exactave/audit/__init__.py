"""Claims to verdicts. The paper's examples are ordinary claims files, in paper/."""
