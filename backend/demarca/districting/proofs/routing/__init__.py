"""Bound cut edges and border length on a large layer by routing people along trees.

Take a tree that holds more people than a district may. Its root's district must leave the excess
out, and everyone left out lies beyond a cut edge of the tree. So the cut edges' shares of the
excess add up to at least 1. Many such trees are added up, each with a weight; the sum of the
weights, less any load that an edge carries above its cost, is at most the cost of the cut.
"""
