"""Odd cycle packing: a worked example of branch-and-price with its own plug-ins."""

from demarca.clustering.odd_cycles.solve import pack_odd_cycles

__all__ = ["pack_odd_cycles"]
