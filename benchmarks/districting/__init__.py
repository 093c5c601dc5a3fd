"""Demarca beside its peers, on plan quality and on proofs: `python -m benchmarks.districting`."""
