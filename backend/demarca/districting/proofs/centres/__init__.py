"""Bounds and proofs for the terms that measure distance to a centre, from the Hess model."""
