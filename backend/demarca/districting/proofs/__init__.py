"""Exact methods and lower bounds, chosen from the size and the terms of a problem."""
