"""A made-up state of any size, for the sample, for tests and for benchmarks."""

from demarca.territory.synthetic.state import synthetic_state

__all__ = ["synthetic_state"]
