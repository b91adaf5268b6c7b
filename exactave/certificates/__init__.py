"""Evidence in the format that proofs_check reads (docs/certificates.md), one kind a module."""
